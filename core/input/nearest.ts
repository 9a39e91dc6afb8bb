function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++)
      next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + (a[i] === b[j] ? 0 : 1)));
    row = next;
  }
  return row[b.length];
}

/** The cure for a name that is not among `choices`: the nearest one if it is close, otherwise the list. */
export function suggest(typed: string, choices: readonly string[]): string {
  const wanted = typed.slice(0, 64).toLowerCase();
  const distances = choices.map((choice) => editDistance(wanted, choice.toLowerCase()));
  const least = Math.min(...distances);
  const nearest = least <= Math.max(2, wanted.length / 2) ? choices[distances.indexOf(least)] : undefined;
  return nearest === undefined ? `use one of ${choices.join(', ')}` : `did you mean ${nearest}?`;
}
