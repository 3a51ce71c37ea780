/** A binary heap that gives the least item first. */
export class Heap<Item> {
  private readonly items: Item[] = [];

  constructor(private readonly compare: (a: Item, b: Item) => number) {}

  get least(): Item | undefined {
    return this.items[0];
  }

  push(item: Item): void {
    const { items } = this;
    let at = items.length;
    for (let up; at > 0 && this.compare(item, items[(up = (at - 1) >> 1)]) < 0; at = up) items[at] = items[up];
    items[at] = item;
  }

  pop(): Item | undefined {
    const { items } = this;
    const [least, last] = [items[0], items.pop()!];
    if (items.length === 0) return least;
    let at = 0;
    for (let child = 1; child < items.length; at = child, child = 2 * at + 1) {
      if (child + 1 < items.length && this.compare(items[child + 1], items[child]) < 0) child++;
      if (this.compare(last, items[child]) <= 0) break;
      items[at] = items[child];
    }
    items[at] = last;
    return least;
  }
}
