function steps(start) {
  let count = 0;
  for (let n = start; n !== 1; n = n % 2 === 0 ? n / 2 : 3 * n + 1) count++;
  return count;
}

export function run(size) {
  let sum = 0;
  for (let n = size; n > 0; n--) sum += steps(n);
  return sum;
}
