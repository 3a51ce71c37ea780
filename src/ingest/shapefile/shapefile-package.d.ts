/** The package's build for browsers uses the built-in TextDecoder; its build for Node loads a large one of its own. */
declare module 'shapefile/dist/shapefile.js' {
  export function openDbf(
    bytes: Uint8Array,
    options: { encoding: string },
  ): Promise<{ _fields: { name: string; type: string; length: number }[] }>;
}
