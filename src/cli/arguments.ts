import { InvalidArgumentError } from 'commander';

export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function toNumber(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text))) throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}
