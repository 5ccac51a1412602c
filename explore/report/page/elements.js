// Building blocks of the page. Users' text enters it through text nodes alone, never as markup.

// el('td.fail', {title: 'x'}, 'text', child). Properties are optional; empty children are skipped.
function el(name, ...rest) {
  const [tag, ...classes] = name.split('.');
  const node = document.createElement(tag);
  node.classList.add(...classes);
  if (rest[0]?.constructor === Object) Object.assign(node, rest.shift());
  for (const child of rest.flat(Infinity)) if (child || child === 0) node.append(child);
  return node;
}

// Each shape is [tag, attributes].
function drawing(width, height, ...shapes) {
  const make = ([tag, attributes]) => {
    const node = document.createElementNS('http://www.w3.org/2000/svg', tag);
    Object.entries(attributes).forEach(pair => node.setAttribute(...pair));
    return node;
  };
  const svg = make(['svg', {width, height, 'aria-hidden': true}]);
  svg.append(...shapes.filter(Boolean).map(make));
  return svg;
}

const unique = values => [...new Set(values)];
const least = values => values.reduce((a, b) => Math.min(a, b), Infinity);
const greatest = values => values.reduce((a, b) => Math.max(a, b), -Infinity);
const counted = (count, noun) => `${count} ${noun}${count === 1 ? '' : 's'}`;

function number(value, digits = 4) {
  if (value == null) return '–';
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e6)) {
    // Ticks ask for six digits, and need them all once a chart is zoomed.
    const shown = digits < 6 ? Math.min(digits, 3) : digits;
    return value.toExponential(shown - 1).replace(/\.?0*e\+?/, 'e');
  }
  return String(size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
}

function badge(outcome, text = outcome) {
  const partly = outcome === 'pass' && text.includes('(') ? '.partly' : '';
  return el('span.badge.' + outcome.replace(/[^a-z]/g, '-') + partly, text);
}

function chips(pairs) {
  return el(
    'div.chips',
    pairs.map(([key, value]) => el('span.chip', `${key} `, el('b', `${value}`))),
  );
}

function table(headings, rows, style = '') {
  return el(
    'div.card.scroll' + style,
    el(
      'table',
      el(
        'thead',
        el(
          'tr',
          headings.map(text => el('th', text)),
        ),
      ),
      el('tbody', rows),
    ),
  );
}

// `options` are [value, label] pairs.
function menu(label, options, chosen, on_change) {
  const select = el(
    'select',
    options.map(([, text]) => el('option', text)),
  );
  select.selectedIndex = options.findIndex(([value]) => value === chosen);
  select.onchange = () => on_change(options[select.selectedIndex][0]);
  return el('label', label, ' ', select);
}

function download(name, address) {
  el('a', {download: name.toLowerCase().replace(/[^\w.]+/g, '-'), href: address}).click();
}

// Text that a spreadsheet would run as a formula gets a leading apostrophe.
function csv_field(value) {
  if (typeof value !== 'string') return value ?? '';
  const text = /^\s*[=+\-@]/.test(value) ? `'${value}` : value;
  return /[,;\t"\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function download_text(name, text, type) {
  download(name, URL.createObjectURL(new Blob([text], {type})));
}

function download_csv(name, rows) {
  const text = rows.map(row => row.map(csv_field).join(',') + '\n').join('');
  download_text(name, text, 'text/csv');
}
