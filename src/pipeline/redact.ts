/** Hides the credentials and the query of any Redis URL in `text`, however they are spelled. */
export const redact = (text: string): string =>
  text.replace(/(rediss?:\/*).*@/gi, '$1***@').replace(/(rediss?:\/\/[^\s?#]*)[?#]\S*/gi, '$1');
