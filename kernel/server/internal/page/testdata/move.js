// Moves London's slider, and returns the milliseconds until the frame after its map has been painted again.
async (value) => {
  const slider = document.querySelector("input[type=range]");
  const map = () => document.querySelector(".live .wb-figure");
  const frame = () => new Promise(requestAnimationFrame);
  const before = map();
  const start = performance.now();
  slider.value = value;
  slider.dispatchEvent(new Event("input"));
  while (map() === before || document.querySelector(".live canvas").ariaBusy !== "false") await frame();
  await new Promise((resolve) => setTimeout(resolve)); // a task runs once the browser has painted
  return performance.now() - start;
};
