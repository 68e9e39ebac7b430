function isSafe(queens, column) {
  for (let row = 0; row < queens.length; row++) {
    const apart = queens[row] - column;
    const below = queens.length - row;
    if (apart === 0 || apart === below || apart === -below) return false;
  }
  return true;
}

function ways(size, queens) {
  if (queens.length === size) return 1;
  let count = 0;
  for (let column = 0; column < size; column++) {
    if (isSafe(queens, column)) count += ways(size, [...queens, column]);
  }
  return count;
}

export function run(size) {
  return ways(size, []);
}
