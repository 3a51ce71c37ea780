export { SkerryError, UsageError } from './errors.js';
