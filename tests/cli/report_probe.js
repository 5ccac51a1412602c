// Runs in a copy of a report, before its scripts. Once the page is drawn, it uses the page as a
// reader would, and replaces it with what it saw, as URI-encoded JSON between two markers.
const seen = {errors: [], downloads: {}};
addEventListener('error', event => seen.errors.push(event.message));
addEventListener('securitypolicyviolation', event => seen.errors.push(`loads ${event.blockedURI}`));

let last_blob;
window.Blob = class extends Blob {
  constructor(parts, options) {
    super(parts, options);
    last_blob = parts.join('');
  }
};
HTMLAnchorElement.prototype.click = function () {
  seen.downloads[this.download] = this.href.startsWith('blob:')
    ? last_blob
    : this.href.slice(0, 32);
};

const all = selector => [...document.querySelectorAll(selector)];

function charts_shown() {
  return Object.fromEntries(
    all('figure').map(card => {
      const canvas = card.querySelector('canvas');
      const {
        data: {datasets},
        scales,
      } = Chart.getChart(canvas);
      const count = test =>
        datasets.flatMap(set => set.data.filter(sample => sample.y != null && test(set, sample)))
          .length;
      const pixels = new Uint32Array(
        canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.buffer,
      );
      return [
        canvas.ariaLabel,
        {
          x: scales.x.options.title.text,
          scale: scales.y.type,
          x_range: [scales.x.min, scales.x.max],
          x_labels: scales.x.ticks.map(tick => tick.label).filter(Boolean),
          second_axis: scales.y_physical?.options.title.text,
          hollow: count((set, sample) => sample.unsettled),
          simulated: count(set => set.role === 'simulated'),
          theory: count(set => set.role === 'theory'),
          printed: count(set => set.role === 'printed'),
          coloured_pixels: pixels.filter(
            pixel => Math.abs((pixel & 255) - ((pixel >> 16) & 255)) > 60,
          ).length,
        },
      ];
    }),
  );
}

function zoom_first_chart() {
  const canvas = document.querySelector('canvas');
  const {left, top} = canvas.getBoundingClientRect();
  const area = Chart.getChart(canvas).chartArea;
  const point = (type, share) =>
    canvas.dispatchEvent(
      new PointerEvent(type, {
        clientX: left + area.left + share * area.width,
        clientY: top + area.top + share * area.height,
      }),
    );
  point('pointerdown', 0.5);
  point('pointerup', 0.9);
  seen.zoomed = charts_shown()[canvas.ariaLabel];
  canvas.dispatchEvent(new MouseEvent('dblclick'));
  seen.unzoomed = charts_shown()[canvas.ariaLabel];
}

function use_page() {
  seen.title = document.querySelector('h1').textContent;
  seen.injected = all('body img, body em, body script:nth-of-type(4)').length;
  seen.scrolls_sideways = document.documentElement.scrollWidth > innerWidth;
  seen.rows = all('tr[tabindex]').length;
  all('tr[tabindex]')[0]?.click();
  seen.command = document.querySelector('code')?.textContent;
  seen.charts = charts_shown();
  seen.text = document.querySelector('main').innerText;
  all('figure:first-child button')
    .filter(button => /PNG|CSV|SVG/.test(button.textContent))
    .forEach(button => button.click());
  zoom_first_chart();
  const against = all('select').find(select => select.parentNode.textContent.startsWith('Against'));
  if (!against) return;
  against.selectedIndex = 0;
  against.dispatchEvent(new Event('change'));
  seen.against_first_key = charts_shown();
}

addEventListener('load', () => {
  try {
    use_page();
  } catch (error) {
    seen.errors.push(error.stack);
  }
  document.documentElement.textContent = `[seen]${encodeURIComponent(JSON.stringify(seen))}[/seen]`;
});
