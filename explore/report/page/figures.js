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
  ctx.setLineDash([]);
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
      ctx.setLineDash(sample.unsettled ? [2, 2] : []);
      ctx.beginPath();
      ends.forEach(end => ctx.lineTo(across, end));
      ends.forEach(end => {
        ctx.moveTo(across - 3.5, end);
        ctx.lineTo(across + 3.5, end);
      });
      ctx.stroke();
      ctx.setLineDash([]);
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
  beforeDatasetsDraw(chart) {
    paint_datasets(chart, paint_band);
    paint_datasets(chart, paint_intervals);
  },
};

// The legend has an entry for each dataset marked `legend`, which hides all that share its label.
// `key` adds entries that explain the kinds of marks.
function series_legend(datasets, key) {
  const entry = ({legend, label, colour}, hidden) => ({
    text: label.length > 48 ? `…${label.slice(-47)}` : label,
    label,
    pointStyle: legend,
    fillStyle: colour,
    strokeStyle: colour,
    lineWidth: 1.5,
    hidden,
  });
  const entries = chart =>
    datasets
      .map((dataset, index) => dataset.legend && dataset.label && entry(dataset, !chart.isDatasetVisible(index)))
      .filter(each => each && !(each.hidden && key));
  return {
    display: key?.length > 0 || datasets.some(dataset => dataset.legend && dataset.label),
    position: 'bottom',
    labels: {
      usePointStyle: true,
      boxWidth: key ? 14 : 8,
      boxHeight: 8,
      padding: 12,
      generateLabels: chart => [...entries(chart), ...(key ?? [])],
    },
    onClick(event, item, {chart}) {
      datasets.forEach(({label}, index) => {
        if (label === item.label) chart.setDatasetVisibility(index, item.hidden);
      });
      chart.update();
    },
  };
}

// Samples may carry `tip`, the lines of their tooltip, and `on_click`. A chart that stands `alone`,
// away from the page, has its key in its legend.
function chart_settings(drawn, alone = false) {
  const {datasets, plugins = [], padding = {top: 6, right: 8}, key = []} = drawn;
  const sample_at = ([item]) => item && datasets[item.datasetIndex].data[item.index];
  return {
    type: 'scatter',
    data: {datasets: datasets.map(each => Object.assign(each, {xAxisID: 'x', yAxisID: 'y'}))},
    plugins: [MARKS, ROOMY_TICKS, ...plugins],
    options: {
      scales: with_physical_scales(drawn),
      layout: {padding},
      interaction: {mode: 'nearest', intersect: false},
      onClick: (event, items, {canvas}) => canvas.was_dragged || sample_at(items)?.on_click?.(),
      plugins: {
        legend: series_legend(datasets, alone ? key : null),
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
  let limits = {};
  const settings = (chosen, alone) => chart_settings(limited_chart(draw(logarithmic), chosen), alone);
  const paint = () => {
    Chart.getChart(canvas)?.destroy();
    if (!svg_request) new Chart(canvas, settings(limits));
  };
  const svg = (chosen = limits) => {
    const shown = Chart.getChart(canvas);
    const hidden = [...(shown?.data.datasets ?? []).keys()].filter(at => !shown.isDatasetVisible(at));
    return chart_as_svg(title, settings(chosen, true), hidden);
  };
  const fields = limit_fields(chosen => {
    limits = chosen;
    paint();
  });
  const switch_scale = ({target}) => {
    logarithmic = !logarithmic;
    target.textContent = logarithmic ? 'Linear' : 'Log';
    paint();
  };
  const button = (text, tip, onclick) => el('button', {title: tip, onclick}, text);
  const card = el(
    'figure.card',
    {paint, svg, chart_title: title},
    el(
      'figcaption',
      el('span', title),
      logarithmic !== undefined && button(logarithmic ? 'Linear' : 'Log', 'Switch the y axis', switch_scale),
      button('Axes', 'Set the limits of the axes', () => (fields.hidden = !fields.hidden)),
      button('SVG', 'Save it for a paper', () => download_text(`${title}.svg`, svg(), 'image/svg+xml')),
      button('PNG', 'Save this picture', () => download(`${title}.png`, canvas.toDataURL())),
      button('CSV', 'Save its data', () => download_csv(`${title}.csv`, rows())),
    ),
    fields,
    el('div.canvas', canvas),
    note && el('p.soft', note),
  );
  add_zoom(canvas, fields);
  return card;
}

function show_figures(place, ...content) {
  place.querySelectorAll('canvas').forEach(canvas => Chart.getChart(canvas)?.destroy());
  place.replaceChildren(...content.flat().filter(Boolean));
  place.querySelectorAll('figure').forEach(card => card.paint());
}
