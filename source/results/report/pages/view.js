// A rotatable surface with a colour at each vertex.
'use strict';

function decode(text, ArrayType) {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; ++i) bytes[i] = characters.charCodeAt(i);
  return new ArrayType(bytes.buffer);
}

function geometryOf(points, triangles) {
  const geometry = new THREE.BufferGeometry();
  geometry.setAttribute('position', new THREE.BufferAttribute(points, 3));
  geometry.setAttribute('color', new THREE.BufferAttribute(new Float32Array(points.length), 3));
  geometry.setIndex(new THREE.BufferAttribute(triangles, 1));
  geometry.computeVertexNormals();
  return geometry;
}

// Remote desktops often lack WebGL. This draws the triangles from back to front instead.
function plainRenderer(canvas, geometry) {
  const context = canvas.getContext('2d');
  const {position, normal, color} = geometry.attributes;
  const corners = geometry.index.array;
  const vector = new THREE.Vector3();
  return {
    setSize(width, height) { Object.assign(canvas, {width, height}); },
    render(scene, camera) {
      camera.updateMatrixWorld();
      const light = camera.getWorldDirection(new THREE.Vector3());
      const screen = Array.from({length: position.count},
        (_, v) => new THREE.Vector3().fromBufferAttribute(position, v).project(camera));
      const depth = t => screen[corners[t]].z + screen[corners[t + 1]].z + screen[corners[t + 2]].z;
      const starts = Array.from({length: corners.length / 3}, (_, t) => 3 * t);
      context.clearRect(0, 0, canvas.width, canvas.height);
      for (const t of starts.sort((a, b) => depth(b) - depth(a))) {
        const v = corners[t];
        const brightness = 255 * (0.45 + 0.55 * Math.abs(vector.fromBufferAttribute(normal, v).dot(light)));
        const shade = vector.fromBufferAttribute(color, v).multiplyScalar(brightness).round();
        context.fillStyle = context.strokeStyle = `rgb(${shade.toArray()})`;
        context.beginPath();
        for (const corner of corners.subarray(t, t + 3))
          context.lineTo((1 + screen[corner].x) * canvas.width / 2, (1 - screen[corner].y) * canvas.height / 2);
        context.closePath();
        context.fill();
        context.stroke();
      }
    }};
}

// Looks along the model's thinnest side, with its longest side across the picture.
function cameraFor(geometry, aspect) {
  geometry.computeBoundingBox();
  const sides = geometry.boundingBox.getSize(new THREE.Vector3()).toArray();
  const [thin, middle, long] = [0, 1, 2].sort((a, b) => sides[a] - sides[b]);
  const camera = new THREE.PerspectiveCamera(25, aspect, sides[long] / 100, sides[long] * 100);
  const distance = 2.6 * Math.max(sides[middle], sides[long] / aspect) + sides[thin] / 2;
  camera.position.setComponent(thin, distance);
  camera.up.set(0, 0, 0).setComponent(middle, 1);
  camera.lookAt(0, 0, 0);
  return camera;
}

// Returns the function that draws the picture again.
// With a `painter`, that draws in the place of the surface.
function createView(canvas, geometry, afterDrawing = camera => {}, painter = null) {
  const camera = cameraFor(geometry, canvas.clientWidth / canvas.clientHeight);
  camera.add(new THREE.PointLight(0xffffff, 0.6));
  const material = new THREE.MeshLambertMaterial({vertexColors: THREE.VertexColors, side: THREE.DoubleSide});
  const scene = new THREE.Scene().add(new THREE.Mesh(geometry, material), new THREE.AmbientLight(0xffffff, 0.45), camera);
  const context = !painter && canvas.getContext('webgl', {antialias: true, preserveDrawingBuffer: true});
  const renderer = context ? new THREE.WebGLRenderer({canvas, context, alpha: true}) : painter ?? plainRenderer(canvas, geometry);

  let waiting = false;
  const draw = () => { renderer.render(scene, camera); afterDrawing(camera); };
  const controls = new THREE.TrackballControls(camera, canvas);
  Object.assign(controls, {staticMoving: true, rotateSpeed: 3, panSpeed: 0.4});
  const follow = () => {
    if (!waiting) requestAnimationFrame(() => { waiting = false; controls.update(); });
    waiting = true;
  };
  controls.addEventListener('change', draw);
  for (const event of ['mousemove', 'touchmove', 'wheel']) addEventListener(event, follow, true);

  const fit = () => {
    renderer.setSize(canvas.clientWidth * devicePixelRatio, canvas.clientHeight * devicePixelRatio, false);
    camera.aspect = canvas.clientWidth / canvas.clientHeight;
    camera.updateProjectionMatrix();
    controls.handleResize();
  };
  addEventListener('resize', () => { fit(); draw(); });
  fit();
  return draw;
}
