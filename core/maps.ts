/** `Map.groupBy`, which Node.js 20 lacks. Groups are in order of first appearance. */
export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** Drops the oldest entries that may go, until `limit` are left. */
export function trim<Key, Item>(
  items: Map<Key, Item>,
  limit: number,
  mayGo: (item: Item) => boolean = () => true,
): void {
  for (const [key, item] of items) {
    if (items.size <= limit) return;
    if (mayGo(item)) items.delete(key);
  }
}
