// From the points of a sweep to the series of a chart. Nothing here touches the page.

const MAIN_METRICS = ['throughput', 'delay', 'loss'];
const MOST_SERIES = 8;

const is_number = text => Number.isFinite(key_number(text));
const is_bound = oracle => oracle.kind.endsWith('bound');
const none_seen = metric => metric.simulated === 0 && metric.ci[1] > 0;

function verdict_of(point) {
  if (!point.result) return 'error';
  const solved = Object.values(point.result.metrics).every(metric => !metric.verdict);
  return solved ? 'solved' : point.result.verdict;
}

// Such as "pass (throughput only)". Results of the first release have no basis.
function verdict_text(point) {
  const basis = point.result?.basis ?? (point.result?.stable === false ? 'overloaded' : '');
  return verdict_of(point) + (basis ? ` (${basis})` : '');
}

function metric_title(name) {
  const words = name
    .replace('ies.', 'ys.')
    .replace('classes.', 'classs.')
    .replace(/^(\w+)s\.(.*)/, '$2 by $1')
    .replaceAll('_', ' ');
  return words[0].toUpperCase() + words.slice(1);
}

// The rows of a breakdown such as `positions`, as [label, row] pairs.
function labelled_rows(result, name) {
  const label_of = row => Object.entries(row).filter(([, value]) => typeof value === 'number');
  return (result[name] ?? []).map(row => [label_of(row).flat().join(' '), row]);
}

function breakdowns_of(result) {
  return Object.keys(result).filter(
    name =>
      Array.isArray(result[name]) &&
      result[name][0] instanceof Object &&
      !['overloaded', 'readings'].includes(name),
  );
}

const by_port = row => 'input' in row || 'output' in row;
const metrics_in = row =>
  Object.entries(row).filter(([name, value]) => value instanceof Object && name !== 'figures');

// [label, metric] pairs: one for "loss", and one for each row for "positions.loss".
function metrics_named(point, name) {
  if (!point.result) return [];
  const [breakdown, inner] = name.split('.');
  const found = inner
    ? labelled_rows(point.result, breakdown).map(([label, row]) => [label, row[inner]])
    : [['', point.result.metrics[name]]];
  return found.filter(([, metric]) => metric && (metric.simulated != null || metric.oracle));
}

function metric_names(points) {
  const names = new Set();
  for (const {result} of points.filter(point => point.result)) {
    Object.keys(result.metrics).forEach(name => names.add(name));
    for (const breakdown of breakdowns_of(result).filter(name => !by_port(result[name][0]))) {
      metrics_in(result[breakdown][0]).forEach(([name]) => names.add(`${breakdown}.${name}`));
    }
  }
  return [...names];
}

// The keys that vary among `points`, each with its values in the order in which they were given.
function varying_keys(sweep, points) {
  const keys = new Map();
  for (const [key, given] of Object.entries(sweep.keys)) {
    const seen = new Set(points.map(point => point.keys[key]));
    if (seen.size > 1)
      keys.set(
        key,
        unique(given).filter(value => seen.has(value)),
      );
  }
  return keys;
}

function default_x(keys) {
  const merit = ([key, values]) =>
    (key === 'seed'
      ? 0
      : key === 'load' && values.length > 2
        ? 3e6
        : values.every(is_number)
          ? 2e6
          : 1e6) + values.length;
  return [...keys].sort((a, b) => merit(b) - merit(a))[0][0];
}

// Numbers are placed on a line, a logarithmic one if they grow by factors. Words are spaced evenly.
function x_axis(key, values) {
  const is_plain = value => Number.isFinite(Number(value));
  const mixes_units = values.some(is_plain) && !values.every(is_plain);
  if (key === 'seed' || mixes_units || !values.every(is_number)) {
    const places = new Map(values.map((value, index) => [value, index]));
    return {key, words: values, place: value => places.get(value)};
  }
  const sorted = values.map(key_number).sort((a, b) => a - b);
  const [low, high, middle] = [sorted[0], sorted.at(-1), sorted[(sorted.length - 1) >> 1]];
  const logarithmic = low > 0 && high >= 16 * low && middle < high / 4;
  // Values with units are shown as they were written, and a line rate as data sheets have it.
  const has_units = !values.some(is_plain);
  const spelled = new Map(values.map(value => [key_number(value), value]));
  const label = has_units
    ? x => spelled.get(x)
    : key === 'line-rate'
      ? x => physical_text('throughput', 1, {line_rate: x})
      : null;
  return {key, numbers: sorted, logarithmic, label, place: key_number};
}

function series_label(point, keys) {
  const word = key =>
    /^[a-z]/.test(point.keys[key]) && /fabric|scheduler|traffic|pattern/.test(key)
      ? point.keys[key]
      : `${key} ${point.keys[key]}`;
  return keys
    .filter(key => key in point.keys)
    .map(word)
    .join(', ');
}

// A map from each label to its samples {x, point, metric}, by rising x.
function series_of(points, name, axis, other_keys) {
  const series = new Map();
  for (const point of points.filter(each => axis.key in each.keys)) {
    for (const [part, metric] of metrics_named(point, name)) {
      const label = [series_label(point, other_keys), part].filter(Boolean).join(', ');
      if (!series.has(label)) series.set(label, []);
      series.get(label).push({x: axis.place(point.keys[axis.key]), point, metric});
    }
  }
  series.forEach(samples => samples.sort((a, b) => a.x - b.x));
  return series;
}
