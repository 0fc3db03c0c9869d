// The report's rotatable wall.
'use strict';

const palette = ['#2c3e9e', '#2f8fce', '#63c7a6', '#f2e05a', '#f08a35', '#c1272d'];
const paletteColours = palette.map(name => new THREE.Color(name));

function paint(geometry, values, lowest, highest) {
  const colours = geometry.getAttribute('color');
  const colour = new THREE.Color();
  values.forEach((value, vertex) => {
    const share = THREE.Math.clamp((value - lowest) / (highest - lowest) || 0, 0, 1);
    const place = share * (palette.length - 1);
    const below = Math.min(Math.floor(place), palette.length - 2);
    colour.copy(paletteColours[below]).lerp(paletteColours[below + 1], place - below);
    colours.setXYZ(vertex, colour.r, colour.g, colour.b);
  });
  colours.needsUpdate = true;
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
}

if (run.wall) showWall(run.wall);
