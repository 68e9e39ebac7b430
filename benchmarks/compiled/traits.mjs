const lit = (n) => ({ eval: () => n, size: 1, depth: 0 });
const variable = () => ({ eval: (x) => x, size: 1, depth: 0 });
const neg = (a) => ({ eval: (x) => -a.eval(x), size: a.size + 1, depth: a.depth + 1 });
const add = (a, b) => ({
  eval: (x) => a.eval(x) + b.eval(x),
  size: a.size + b.size + 1,
  depth: 1 + Math.max(a.depth, b.depth),
});

function grow(n) {
  return n === 0 ? variable() : n === 1 ? lit(1) : add(grow(n - 1), neg(grow(n - 2)));
}

export function run(size) {
  let sum = 0;
  for (let x = size; x > 0; x--) {
    const tree = grow(14);
    sum += tree.eval(x) + tree.size + tree.depth;
  }
  return sum;
}
