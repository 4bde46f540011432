/** For a tree in preorder: finds the lowest common ancestor of two points, crossing a chain of points in one step. */
export function commonAncestorFinder(parents: Int32Array): (earlier: number, later: number) => number {
  const chainTop = new Int32Array(parents.length);
  for (let point = 1; point < parents.length; point++) {
    chainTop[point] = parents[point] === point - 1 ? chainTop[point - 1] : point;
  }
  return (earlier, later) => {
    while (chainTop[later] > earlier) later = parents[chainTop[later]];
    return Math.min(earlier, later);
  };
}

export function chainParents(pointCount: number): Int32Array {
  const parents = new Int32Array(pointCount);
  for (let point = 0; point < pointCount; point++) parents[point] = point - 1;
  return parents;
}
