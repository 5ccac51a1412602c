// The axes of a chart, as options of Chart.js.

function power_of_ten(value) {
  const exponent = Math.round(Math.log10(value));
  if (exponent >= -1 && exponent <= 3) return number(value);
  return '10' + [...String(exponent)].map(digit => '⁰¹²³⁴⁵⁶⁷⁸⁹'[digit] ?? '⁻').join('');
}

// Drops labels until the rest have room, keeping both ends. Chart.js would thin them evenly, which
// is too little where they crowd, as 0.95 and 0.99 do.
function thin_ticks(axis) {
  const across = axis.isHorizontal();
  const {size, string} = Chart.helpers.toFont(Chart.defaults.font);
  axis.ctx.save();
  axis.ctx.font = string;
  const spans = axis.ticks.map(({value, label}) => {
    const half = (across ? axis.ctx.measureText(label ?? '').width + size * 0.7 : size * 1.4) / 2;
    const middle = axis.getPixelForValue(value);
    return [middle - half, middle + half];
  });
  axis.ctx.restore();
  const kept = [];
  const is_clear = ([low, high]) => kept.every(([from, to]) => high <= from || low >= to);
  const order = unique([spans.length - 1, ...spans.keys()]).filter(index => index >= 0);
  for (const index of order) {
    if (is_clear(spans[index])) kept.push(spans[index]);
    else axis.ticks[index].label = '';
  }
}

const ROOMY_TICKS = {
  id: 'roomy_ticks',
  afterLayout: chart => Object.values(chart.scales).forEach(thin_ticks),
};

function with_ticks(scale, marks, callback) {
  return {
    ...scale,
    marks,
    ticks: {callback, maxRotation: 0, autoSkip: false},
    afterBuildTicks(axis) {
      axis.ticks = marks.map(value => ({value}));
    },
  };
}

// Round values between a scale's ends, wherever those are.
function free_ticks({type}) {
  const ticks = {callback: value => number(value, 6), maxRotation: 0, includeBounds: false};
  if (type !== 'logarithmic') return {ticks};
  const afterBuildTicks = axis => {
    const [first, last] = [axis.min, axis.max].map(Math.log10);
    const decades = last - first;
    const steps = decades > 3 ? [1] : decades > 1 ? [1, 2, 5] : [1, 1.2, 1.5, 2, 3, 4, 5, 6, 7, 8, 9];
    const values = [];
    for (let power = Math.floor(first); power <= last; ++power) {
      values.push(...steps.map(step => Number(`${step}e${power}`)));
    }
    const inside = values.filter(value => value >= axis.min && value <= axis.max);
    axis.ticks = (inside.length > 1 ? inside : [axis.min, axis.max]).map(value => ({value}));
  };
  return {ticks: {...ticks, autoSkip: false}, afterBuildTicks};
}

function linear_scale(text, more = {}) {
  return {type: 'linear', title: {display: true, text}, ...free_ticks({}), ...more};
}

// For `count` ports, numbered from 0.
function port_scale(text, count, more) {
  const step = 2 ** Math.max(0, Math.ceil(Math.log2(count / 16)));
  const marks = Array.from({length: Math.ceil(count / step)}, (_, index) => index * step);
  const scale = linear_scale(text, {min: -0.5, max: count - 0.5, has_words: true, ...more});
  return with_ticks(scale, marks, String);
}

// Adds an axis on the opposite side of the plot, in seconds, bytes or bits a second, for each of
// x and y that `physical` names a metric for. Both axes of a pair need fixed ends to stay in step.
function with_physical_scales({scales, physical, datasets}) {
  const all = {...scales};
  for (const id of ['x', 'y'].filter(side => physical?.units && physical[side])) {
    const values = datasets.flatMap(({data}) => data.map(sample => sample[id] ?? 0));
    const {type, min = 0, max = min + (1.05 * (greatest(values) - min) || 1)} = scales[id];
    const unit = physical_unit(physical[id], max, physical.units);
    if (!unit) continue;
    all[id] = {...scales[id], min, max};
    all[`${id}_physical`] = {
      ...linear_scale(unit.name, {type, ...free_ticks({type})}),
      position: id === 'x' ? 'top' : 'right',
      grid: {drawOnChartArea: false},
      min: min * unit.scale,
      max: max * unit.scale,
    };
  }
  return all;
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
