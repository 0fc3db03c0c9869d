// The report's rotatable wall.
'use strict';

const palette = ['#2c3e9e', '#2f8fce', '#63c7a6', '#f2e05a', '#f08a35', '#c1272d'];
const paletteColours = palette.map(name => new THREE.Color(name));

// Sets `colour` to that of a share of the scale.
function colourAt(share, colour) {
  const place = THREE.Math.clamp(share || 0, 0, 1) * (palette.length - 1);
  const below = Math.min(Math.floor(place), palette.length - 2);
  return colour.copy(paletteColours[below]).lerp(paletteColours[below + 1], place - below);
}

function paint(geometry, values, lowest, highest) {
  const colours = geometry.getAttribute('color');
  const colour = new THREE.Color();
  values.forEach((value, vertex) => {
    colourAt((value - lowest) / (highest - lowest), colour);
    colours.setXYZ(vertex, colour.r, colour.g, colour.b);
  });
  colours.needsUpdate = true;
}

// Calls `show(frame)` whenever the slider `name`-time moves, by hand or by its play button.
function createClock(name, nFrames, show) {
  const slider = byId(`${name}-time`);
  const button = byId(`${name}-play`);
  slider.max = nFrames - 1;
  slider.oninput = () => {
    byId(`${name}-instant`).textContent = `t = ${(run.summary.period * slider.value / nFrames).toFixed(3)} s`;
    show(Number(slider.value));
  };
  let timer = null;
  button.onclick = () => {
    clearInterval(timer);
    timer = timer ? null : setInterval(() => { slider.value = (Number(slider.value) + 1) % nFrames; slider.oninput(); }, 200);
    button.textContent = timer ? 'Stop' : 'Play';
  };
  return slider.oninput;
}

function showMotion(geometry, frames, draw) {
  byId('motion').hidden = false;
  const position = geometry.getAttribute('position');
  const rest = position.array.slice();
  const largest = Math.max(...frames.map(frame => frame.reduce((most, value) => Math.max(most, Math.abs(value)), 0)));
  // Real displacements are too small to see.
  const size = geometry.boundingBox.getSize(new THREE.Vector3()).length();
  byId('magnification').value = largest > 0 ? Math.max(1, Number((0.01 * size / largest).toPrecision(1))) : 1;
  byId('magnification').onchange = createClock('wall', frames.length, frame => {
    const factor = Number(byId('magnification').value);
    position.array.set(rest.map((value, i) => value + factor * frames[frame][i]));
    position.needsUpdate = true;
    draw();
  });
  byId('magnification').onchange();
}

function showWall(wall) {
  byId('wall').hidden = false;
  byId('scale').style.background = `linear-gradient(to right, ${palette})`;
  const geometry = geometryOf(decode(wall.points, Float32Array), decode(wall.triangles, Uint32Array));
  geometry.center();
  const draw = createView(byId('view'), geometry);

  let values;
  const repaint = () => {
    paint(geometry, values, Number(byId('lowest').value), Number(byId('highest').value));
    draw();
  };
  const choose = () => {
    const field = wall.fields[byId('field').value];
    values = decode(field.values, Float32Array);
    // A few extreme vertices would leave all others one colour.
    const sorted = values.slice().sort();
    const [lowest, highest] = [0.01, 0.99].map(share => sorted[Math.floor(share * sorted.length)]);
    const digits = 3 + Math.min(4, Math.max(0, Math.floor(Math.log10(Math.abs(highest) / (highest - lowest))) || 0));
    byId('lowest').value = formatNumber(lowest, digits);
    byId('highest').value = formatNumber(highest, digits);
    byId('unit').textContent = formatUnit(field.unit);
    repaint();
  };
  for (const name of Object.keys(wall.fields)) append(byId('field'), 'option', name).value = name;
  byId('field').value = 'TAWSS';
  byId('field').onchange = choose;
  byId('lowest').onchange = byId('highest').onchange = repaint;
  choose();
  if (wall.displacements) showMotion(geometry, wall.displacements.map(text => decode(text, Float32Array)), draw);
}

if (run.wall) showWall(run.wall);
