// Chart.js lays a chart out and draws it on a canvas. This stands in for the canvas, and writes
// what is drawn as SVG: shapes stay vectors and text stays text.

const xml_text = text =>
  String(text)
    .replace(/[^\t\n\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd')
    .replace(/[<>&"]/g, sign => `&#${sign.charCodeAt(0)};`);
const coordinate = value => String(Math.round(value * 100) / 100);

function svg_element(tag, attributes, content = '') {
  const pairs = Object.entries(attributes)
    .filter(([, value]) => value || value === 0)
    .map(([name, value]) => ` ${name}="${xml_text(value)}"`);
  return `<${tag}${pairs.join('')}${content ? `>${content}</${tag}>` : '/>'}`;
}

// Drawing programs know no colours with an alpha, so it goes into an attribute of its own.
function svg_paint(role, colour) {
  const {r, g, b, a} = Chart.helpers.color(colour).rgb ?? {a: 0};
  const opacity = a < 1 && coordinate(a);
  return a > 0 && {[role]: `rgb(${r},${g},${b})`, [`${role}-opacity`]: opacity};
}

const PEN = {
  fillStyle: '#000',
  strokeStyle: '#000',
  lineWidth: 1,
  lineCap: 'butt',
  lineJoin: 'miter',
  font: '10px sans-serif',
  textAlign: 'start',
  textBaseline: 'alphabetic',
  dashes: [],
  matrix: new DOMMatrix(),
  clip_id: null,
};
// How far the baseline lies below the point given, in font sizes.
const BASELINE_DROP = {top: 0.8, middle: 0.33, bottom: -0.22, alphabetic: 0};
const TEXT_ANCHOR = {center: 'middle', right: 'end', end: 'end'};

class SvgContext {
  #saved = [];
  #path = '';
  #ruler = document.createElement('canvas').getContext('2d');
  #clips = new Map();
  #drawn = [];

  constructor(canvas) {
    Object.assign(this, PEN, {canvas});
  }

  save() {
    this.#saved.push(Object.fromEntries(Object.keys(PEN).map(name => [name, this[name]])));
  }
  restore() {
    Object.assign(this, this.#saved.pop());
  }
  resetTransform() {
    this.matrix = PEN.matrix;
  }
  setTransform(...parts) {
    this.matrix = new DOMMatrix(parts);
  }
  translate(x, y) {
    this.matrix = this.matrix.translate(x, y);
  }
  rotate(angle) {
    this.matrix = this.matrix.rotate((angle * 180) / Math.PI);
  }
  setLineDash(dashes) {
    this.dashes = dashes;
  }
  measureText(text) {
    this.#ruler.font = this.font;
    return this.#ruler.measureText(text);
  }
  // A chart is always redrawn whole.
  clearRect() {
    this.#drawn = [];
  }

  #point(x, y) {
    const placed = this.matrix.transformPoint({x, y});
    return `${coordinate(placed.x)} ${coordinate(placed.y)}`;
  }
  #outline(x, y, width, height) {
    const corners = [
      [x, y],
      [x + width, y],
      [x + width, y + height],
      [x, y + height],
    ];
    return `M${corners.map(corner => this.#point(...corner)).join('L')}Z`;
  }
  beginPath() {
    this.#path = '';
  }
  moveTo(x, y) {
    if (Number.isFinite(x + y)) this.#path += `M${this.#point(x, y)}`;
  }
  lineTo(x, y) {
    if (Number.isFinite(x + y)) this.#path += `${this.#path ? 'L' : 'M'}${this.#point(x, y)}`;
  }
  closePath() {
    if (this.#path) this.#path += 'Z';
  }
  rect(...box) {
    this.#path += this.#outline(...box);
  }
  arc(x, y, radius, from, to) {
    this.ellipse(x, y, radius, radius, 0, from, to);
  }
  // In two halves, since one arc of SVG cannot be a full turn.
  ellipse(x, y, across, down, tilt, from, to) {
    const at = angle => [x + across * Math.cos(angle), y + down * Math.sin(angle)];
    this.lineTo(...at(from));
    for (const angle of [(from + to) / 2, to]) {
      this.#path += `A${coordinate(across)} ${coordinate(down)} 0 0 1 ${this.#point(...at(angle))}`;
    }
  }

  #add(tag, attributes, content) {
    this.#drawn.push({clip: this.clip_id, markup: svg_element(tag, attributes, content)});
  }
  #fill(d) {
    const paint = svg_paint('fill', this.fillStyle);
    if (paint && d) this.#add('path', {d, ...paint});
  }
  #stroke(d) {
    const paint = svg_paint('stroke', this.strokeStyle);
    if (!paint || !d) return;
    const dashes = this.dashes?.join(' ');
    this.#add('path', {
      d,
      fill: 'none',
      ...paint,
      'stroke-width': this.lineWidth,
      'stroke-dasharray': dashes,
    });
  }
  fill() {
    this.#fill(this.#path);
  }
  stroke() {
    this.#stroke(this.#path);
  }
  fillRect(...box) {
    this.#fill(this.#outline(...box));
  }
  strokeRect(...box) {
    this.#stroke(this.#outline(...box));
  }
  clip() {
    const shape = {d: this.#path, within: this.clip_id};
    const name = JSON.stringify(shape);
    if (!this.#clips.has(name)) this.#clips.set(name, {...shape, id: `clip${this.#clips.size}`});
    this.clip_id = this.#clips.get(name).id;
  }
  fillText(text, x, y) {
    const size = Number(/([\d.]+)px/.exec(this.font)[1]);
    const {a, b, c, d, e, f} = this.matrix;
    const attributes = {
      x: coordinate(x),
      y: coordinate(y + size * BASELINE_DROP[this.textBaseline]),
      transform:
        !this.matrix.isIdentity &&
        `matrix(${[a, b, c, d, e, f].map(part => +part.toFixed(4)).join(' ')})`,
      'font-size': size,
      'font-weight': /bold/.test(this.font) && 'bold',
      'text-anchor': TEXT_ANCHOR[this.textAlign],
      ...svg_paint('fill', this.fillStyle),
    };
    this.#add('text', attributes, xml_text(text));
  }

  markup(title) {
    const link = id => id && `url(#${id})`;
    const groups = [];
    for (const {clip, markup} of this.#drawn) {
      if (groups.at(-1)?.clip !== clip) groups.push({clip, parts: []});
      groups.at(-1).parts.push(markup);
    }
    const clips = [...this.#clips.values()].map(({id, d, within}) =>
      svg_element('clipPath', {id, 'clip-path': link(within)}, svg_element('path', {d})),
    );
    const {width, height} = this.canvas;
    const frame = {
      xmlns: 'http://www.w3.org/2000/svg',
      width,
      height,
      viewBox: `0 0 ${width} ${height}`,
      'font-family': PAPER_FONT,
    };
    const content = [
      svg_element('title', {}, xml_text(title)),
      svg_element('defs', {}, clips.join('')),
      ...groups.map(({clip, parts}) =>
        svg_element('g', {'clip-path': link(clip)}, parts.join('\n')),
      ),
    ];
    return `<?xml version="1.0" encoding="UTF-8"?>\n${svg_element('svg', frame, content.join('\n'))}\n`;
  }
}

const PAPER_FONT = 'Helvetica, Arial, sans-serif';
const PAPER_SIZE = {width: 720, height: 480};

// `settings` are Chart.js's. The datasets at the indices `hidden` are left out.
function chart_as_svg(title, settings, hidden = []) {
  const canvas = {...PAPER_SIZE, style: {}, getContext: () => context};
  const context = new SvgContext(canvas);
  hidden.forEach(index => (settings.data.datasets[index].hidden = true));
  Object.assign(settings.options, {responsive: false, devicePixelRatio: 1, events: []});
  // Chart.js would keep a line's shape in a Path2D, which cannot be read back.
  settings.data.datasets.forEach(dataset => (dataset.segment ??= {}));
  const screen_font = {...Chart.defaults.font};
  Object.assign(Chart.defaults.font, {family: PAPER_FONT, size: 14});
  try {
    const chart = new Chart(canvas, {...settings, platform: Chart.BasicPlatform});
    const markup = context.markup(title);
    chart.destroy();
    return markup;
  } finally {
    Object.assign(Chart.defaults.font, screen_font);
  }
}
