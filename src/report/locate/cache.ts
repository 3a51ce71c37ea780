/**
 * Keeps recently used values within a budget of bytes. There are two generations: when the young one fills
 * half the budget, the old one is dropped. A hit costs one Map lookup and no bookkeeping.
 */
export class Cache<Value> {
  private young = new Map<number, Value>();
  private old = new Map<number, Value>();
  private youngBytes = 0;

  constructor(
    private readonly budget: number,
    private readonly load: (id: number) => Value,
    private readonly bytesOf: (value: Value) => number,
  ) {}

  get(id: number): Value {
    const found = this.young.get(id);
    if (found !== undefined) return found;
    const value = this.old.get(id) ?? this.load(id);
    if (this.youngBytes > this.budget / 2) {
      this.old = this.young;
      this.young = new Map();
      this.youngBytes = 0;
    }
    this.young.set(id, value);
    this.youngBytes += this.bytesOf(value);
    return value;
  }
}
