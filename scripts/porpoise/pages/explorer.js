// Shows runs that the workflow has computed; explorer.py describes the data. Nothing is solved here.
(() => {
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("runs").textContent);

  // The edges of the plot in each chart, whose viewBox is 380 by 270.
  const LEFT = 58;
  const RIGHT = 368;
  const TOP = 12;
  const BOTTOM = 228;
  const MOST_TICKS = 6;
  const LEVELS = 65535; // of a packed depth

  const short = (value) => String(Number(value.toPrecision(6)));
  const litres = (gain) => 1000 * gain;

  function add(parent, tag, attributes, text = "") {
    const element = document.createElementNS(parent.namespaceURI, tag);
    for (const name in attributes) element.setAttribute(name, attributes[name]);
    element.textContent = text;
    return parent.appendChild(element);
  }

  // Round values between the two ends, which may come in either order.
  function ticks(from, to) {
    const [low, high] = [Math.min(from, to), Math.max(from, to)];
    const power = 10 ** Math.floor(Math.log10((high - low) / MOST_TICKS));
    const steps = [1, 2, 5, 10].map((n) => n * power);
    const step = steps.find((size) => (high - low) / size <= MOST_TICKS);
    const first = Math.ceil(low / step);
    const count = Math.floor(high / step) - first + 1;
    return Array.from({ length: count }, (_, n) => (first + n) * step);
  }

  // Clears a chart and draws its axes. Returns the functions from values to places on it.
  function drawAxes(svg, { right, bottom, top, xLabel, yLabel }) {
    const x = (value) => LEFT + (value / right) * (RIGHT - LEFT);
    const y = (value) => BOTTOM + ((value - bottom) / (top - bottom)) * (TOP - BOTTOM);
    const centred = { "text-anchor": "middle" };
    svg.replaceChildren();
    let frame = `M${LEFT},${TOP}V${BOTTOM}H${RIGHT}`;
    for (const tick of ticks(0, right)) {
      frame += `M${x(tick)},${BOTTOM}v4`;
      add(svg, "text", { x: x(tick), y: BOTTOM + 17, ...centred }, short(tick));
    }
    for (const tick of ticks(bottom, top)) {
      frame += `M${LEFT},${y(tick)}h-4`;
      add(svg, "text", { x: LEFT - 7, y: y(tick) + 4, "text-anchor": "end" }, short(tick));
    }
    add(svg, "path", { class: "frame", d: frame });
    add(svg, "text", { x: (LEFT + RIGHT) / 2, y: BOTTOM + 36, ...centred }, xLabel);
    const upright = `translate(12,${(TOP + BOTTOM) / 2}) rotate(-90)`;
    add(svg, "text", { transform: upright, ...centred }, yLabel);
    return { x, y };
  }

  // Draws the stability chart. Returns the function that moves its point to a delay and a gain.
  function drawChart() {
    const svg = byId("chart");
    const longest = data.delays.at(-1);
    const { x, y } = drawAxes(svg, {
      right: longest,
      bottom: 0,
      top: litres(data.gains.at(-1)),
      xLabel: "Reaction delay (s)",
      yLabel: "Gain (litres per metre)",
    });
    const at = (i, j) => [x(data.delays[i]), y(litres(data.gains[j]))];

    const edge = data.edge.map(([delay, gain]) => [x(Math.min(delay, longest)), y(litres(gain))]);
    const stable = [[LEFT, BOTTOM], ...edge, [LEFT, TOP]];
    add(svg, "polygon", { class: "stable", points: stable.join(" ") });

    const cross = (run, i, j) => (run.lost ? `M${at(i, j)}m-2,-2l4,4m0,-4l-4,4` : "");
    const crosses = data.runs.flatMap((row, i) => row.map((run, j) => cross(run, i, j)));
    add(svg, "path", { class: "cross", d: crosses.join("") });

    add(svg, "circle", { class: "own", r: 8, transform: `translate(${at(...data.own)})` });
    const point = add(svg, "circle", { class: "point", r: 6 });
    return (i, j) => point.setAttribute("transform", `translate(${at(i, j)})`);
  }

  function depthsOf(run) {
    const bytes = Uint8Array.from(atob(run.depths), (letter) => letter.charCodeAt(0));
    const level = (n) => bytes[2 * n] + 256 * bytes[2 * n + 1];
    const depth = (n) => run.low + (level(n) / LEVELS) * (run.high - run.low);
    return Array.from({ length: bytes.length / 2 }, (_, n) => depth(n));
  }

  function drawTrace(run) {
    const svg = byId("trace");
    const depths = depthsOf(run);
    const shallowest = Math.min(data.target, ...depths);
    const deepest = Math.max(data.target, ...depths);
    const room = Math.max(0.08 * (deepest - shallowest), 0.01); // m, above and below the trace
    const { x, y } = drawAxes(svg, {
      right: data.horizon,
      bottom: deepest + room,
      top: Math.max(shallowest - room, 0),
      xLabel: "Time (s)",
      yLabel: "Depth (m)",
    });
    add(svg, "path", { class: "guide", d: `M${LEFT},${y(data.target)}H${RIGHT}` });
    const points = depths.map((depth, n) => [x(n * data.interval), y(depth)]).join(" ");
    add(svg, "polyline", { class: run.lost ? "depth lost" : "depth", points });
  }

  // A slider's value is an index into the delays or the gains.
  const delaySlider = byId("delay");
  const gainSlider = byId("gain");
  const movePoint = drawChart();

  function label(slider, text) {
    byId(`${slider.id}-value`).textContent = text;
    slider.setAttribute("aria-valuetext", text);
  }

  function show() {
    const i = delaySlider.valueAsNumber;
    const j = gainSlider.valueAsNumber;
    const run = data.runs[i][j];
    label(delaySlider, `${short(data.delays[i])} s`);
    label(gainSlider, `${short(litres(data.gains[j]))} L/m`);
    for (const id of ["regime", "period", "swing", "story"]) byId(id).textContent = run[id];
    byId("regime").className = run.lost ? "bad" : "";
    byId("onset").textContent = data.onsets[j];
    movePoint(i, j);
    drawTrace(run);
  }

  function go([i, j]) {
    delaySlider.value = i;
    gainSlider.value = j;
    show();
  }

  delaySlider.max = data.delays.length - 1;
  gainSlider.max = data.gains.length - 1;
  for (const slider of [delaySlider, gainSlider]) slider.addEventListener("input", show);
  for (const button of byId("cases").children) {
    button.addEventListener("click", () => go(data.cases[button.textContent] ?? data.own));
  }
  go(data.own);
  byId("no-script").hidden = true;
  byId("explorer").hidden = false;
})();
