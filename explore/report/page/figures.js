// A chart in its card, with downloads, and the drawing that Chart.js lacks: intervals and bands.

const COLOURS = [
  '#0072b2',
  '#d55e00',
  '#009e73',
  '#8e4fb5',
  '#c99700',
  '#3aa9d9',
  '#cc4f8f',
  '#5a6672',
  '#7a5230',
];
const SHAPES = ['circle', 'rect', 'rectRot'];
const FAIL_COLOUR = '#c62828';

Chart.defaults.animation = false;
Chart.defaults.maintainAspectRatio = false;
Chart.defaults.color = '#465160';
Chart.defaults.borderColor = '#e9ecf1';
Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
Chart.defaults.devicePixelRatio = Math.max(2, window.devicePixelRatio);

// Calls paint(context, dataset, x, y) for each visible dataset, with its scales, inside the plot.
function paint_datasets(chart, paint) {
  const {
    ctx,
    chartArea: {left, top, width, height},
    scales,
  } = chart;
  const x = value => scales.x.getPixelForValue(value);
  const y = value =>
    scales.y.getPixelForValue(Math.min(Math.max(value, scales.y.min), scales.y.max));
  ctx.save();
  ctx.beginPath();
  ctx.rect(left - 10, top - 10, width + 20, height + 20);
  ctx.clip();
  chart.data.datasets.forEach((dataset, index) => {
    if (chart.isDatasetVisible(index)) paint(ctx, dataset, x, y);
  });
  ctx.restore();
}

function paint_band(ctx, {data, colour}, x, y) {
  ctx.fillStyle = colour + '2b';
  data.forEach((here, index) => {
    if (!here.band) return;
    const next = data[index + 1];
    if (!next?.band && data[index - 1]?.band) return;
    const [from, to] = next?.band ? [x(here.x), x(next.x)] : [x(here.x) - 7, x(here.x) + 7];
    const end = next?.band ?? here.band;
    ctx.beginPath();
    [
      [from, here.band[0]],
      [from, here.band[1]],
      [to, end[1]],
      [to, end[0]],
    ].forEach(([across, value]) => ctx.lineTo(across, y(value ?? Infinity)));
    ctx.fill();
  });
}

function paint_intervals(ctx, {data, colour}, x, y) {
  for (const sample of data.filter(each => each.y != null)) {
    const across = x(sample.x);
    ctx.lineWidth = 1.3;
    if (sample.interval) {
      const ends = sample.interval.map(value => y(value ?? Infinity));
      ctx.strokeStyle = colour;
      ctx.beginPath();
      ends.forEach(end => ctx.lineTo(across, end));
      ends.forEach(end => {
        ctx.moveTo(across - 3.5, end);
        ctx.lineTo(across + 3.5, end);
      });
      ctx.stroke();
    }
    if (sample.failed) {
      ctx.strokeStyle = FAIL_COLOUR;
      ctx.lineWidth = 2;
      ctx.beginPath();
      ctx.arc(across, y(sample.y), 8, 0, 2 * Math.PI);
      ctx.stroke();
    }
  }
}

const MARKS = {
  id: 'marks',
  // A saved picture needs a background of its own.
  beforeDraw({ctx, width, height}) {
    ctx.fillStyle = '#fff';
    ctx.fillRect(0, 0, width, height);
  },
  beforeDatasetsDraw: chart => paint_datasets(chart, paint_band),
  afterDatasetsDraw: chart => paint_datasets(chart, paint_intervals),
};

function power_of_ten(value) {
  const exponent = Math.round(Math.log10(value));
  if (exponent >= -1 && exponent <= 3) return number(value);
  return '10' + [...String(exponent)].map(digit => '⁰¹²³⁴⁵⁶⁷⁸⁹'[digit] ?? '⁻').join('');
}

function with_ticks(scale, values, callback) {
  return {
    ...scale,
    ticks: {callback, maxRotation: 0},
    afterBuildTicks(axis) {
      axis.ticks = values.map(value => ({value}));
    },
  };
}

function linear_scale(text, more = {}) {
  return {
    type: 'linear',
    title: {display: true, text},
    ticks: {callback: value => number(value, 6), maxRotation: 0},
    ...more,
  };
}

// Over whole decades.
function log_scale(text, low, high) {
  const first = Math.floor(Math.log10(low) + 1e-9);
  const last = Math.max(Math.ceil(Math.log10(high) - 1e-9), first + 1);
  const decades = Array.from({length: last - first + 1}, (_, index) =>
    Number(`1e${first + index}`),
  );
  const scale = {
    type: 'logarithmic',
    title: {display: true, text},
    min: decades[0],
    max: decades.at(-1),
  };
  return with_ticks(scale, decades, power_of_ten);
}

// The legend has an entry for each dataset marked `legend`, which hides all that share its label.
function series_legend(datasets) {
  return {
    display: datasets.some(dataset => dataset.legend && dataset.label),
    position: 'bottom',
    labels: {
      usePointStyle: true,
      boxWidth: 8,
      boxHeight: 8,
      padding: 12,
      generateLabels: chart =>
        datasets.flatMap(({legend, label, colour}, index) =>
          legend && label
            ? [
                {
                  text: label.length > 48 ? `…${label.slice(-47)}` : label,
                  label,
                  pointStyle: legend,
                  fillStyle: colour,
                  strokeStyle: colour,
                  lineWidth: 1.5,
                  hidden: !chart.isDatasetVisible(index),
                },
              ]
            : [],
        ),
    },
    onClick(event, item, {chart}) {
      datasets.forEach(({label}, index) => {
        if (label === item.label) chart.setDatasetVisibility(index, item.hidden);
      });
      chart.update();
    },
  };
}

// Samples may carry `tip`, the lines of their tooltip, and `on_click`.
function chart_settings({datasets, scales, plugins = [], padding = {top: 6, right: 8}}) {
  const sample_at = ([item]) => item && datasets[item.datasetIndex].data[item.index];
  return {
    type: 'scatter',
    data: {datasets},
    plugins: [MARKS, ...plugins],
    options: {
      scales,
      layout: {padding},
      interaction: {mode: 'nearest', intersect: false},
      onClick: (event, items) => sample_at(items)?.on_click?.(),
      plugins: {
        legend: series_legend(datasets),
        tooltip: {
          displayColors: false,
          filter: (item, index) => index === 0,
          callbacks: {label: item => item.raw.tip},
        },
      },
    },
  };
}

// `draw(logarithmic)` gives the chart, and `rows()` its data with a header. The scale can be
// switched if `logarithmic` is given. The card is drawn by show_figures, once it has a size.
function figure({title, draw, rows, logarithmic, note}) {
  const canvas = el('canvas', {role: 'img', ariaLabel: title});
  const paint = () => {
    Chart.getChart(canvas)?.destroy();
    new Chart(canvas, chart_settings(draw(logarithmic)));
  };
  const scale_button = el('button', logarithmic ? 'Linear' : 'Log');
  scale_button.onclick = () => {
    logarithmic = !logarithmic;
    scale_button.textContent = logarithmic ? 'Linear' : 'Log';
    paint();
  };
  return el(
    'figure.card',
    {paint},
    el(
      'figcaption',
      el('span', title),
      logarithmic !== undefined && scale_button,
      el(
        'button',
        {title: 'Save this chart', onclick: () => download(`${title}.png`, canvas.toDataURL())},
        'PNG',
      ),
      el(
        'button',
        {title: 'Save its data', onclick: () => download_csv(`${title}.csv`, rows())},
        'CSV',
      ),
    ),
    el('div.canvas', canvas),
    note && el('p.soft', note),
  );
}

function show_figures(place, ...content) {
  place.querySelectorAll('canvas').forEach(canvas => Chart.getChart(canvas)?.destroy());
  place.replaceChildren(...content.flat().filter(Boolean));
  place.querySelectorAll('figure').forEach(card => card.paint());
}
