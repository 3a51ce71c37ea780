/** A failure the user can act on. Its message is one line that names the file, the place and the remedy. */
export class SkerryError extends Error {
  override name = 'SkerryError';
}

/** A wrong option or argument. The command line exits with status 2. */
export class UsageError extends SkerryError {
  override name = 'UsageError';
}
