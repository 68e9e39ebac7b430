function slope(s) {
  return { x: 10 * (s.y - s.x), y: s.x * (28 - s.z) - s.y, z: s.x * s.y - 2.5 * s.z };
}

function moved(s, by, dt) {
  return { x: s.x + dt * by.x, y: s.y + dt * by.y, z: s.z + dt * by.z };
}

export function run(size) {
  let s = { x: 1, y: 1, z: 1 };
  let count = 0;
  for (let left = size; left > 0; left--) {
    const next = moved(s, slope(moved(s, slope(s), 0.0005)), 0.001);
    if (s.x * next.x < 0) count++;
    s = next;
  }
  return count;
}
