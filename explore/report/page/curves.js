// A metric against a swept key: simulation as points with intervals, theory as a line with its band.

const DASHES = {exact: [], approximate: [6, 4], bound: [1.5, 3.5]};
const MOST_TICKS = 50;

function estimate_text(metric) {
  if (metric?.simulated == null) return '–';
  if (none_seen(metric)) return `< ${number(metric.ci[1], 2)}`;
  const half = ((metric.ci[1] ?? Infinity) - metric.ci[0]) / 2;
  const lopsided = !(Math.abs(metric.simulated - metric.ci[0] - half) <= 0.2 * half);
  if (lopsided) {
    const digits = half > 0.1 * metric.simulated ? 2 : 5;
    const [value, low, high] = [metric.simulated, ...metric.ci].map(each => number(each, digits));
    return `${value} (${low} to ${high})`;
  }
  if (half === 0) return number(metric.simulated);
  // Both to the second digit of the half-width.
  const power = metric.simulated < 1e-3 ? Math.floor(Math.log10(metric.simulated)) : 0;
  const decimals = Math.min(Math.max(1 + power - Math.floor(Math.log10(half)), 0), 8);
  const text = [metric.simulated, half]
    .map(value => (value / 10 ** power).toFixed(decimals))
    .join(' ± ');
  return power ? `(${text})e${power}` : text;
}

function oracle_text(oracle) {
  const signs = {'lower-bound': '≥ ', 'upper-bound': '≤ ', approximate: '≈ ', reference: 'ref '};
  return (signs[oracle?.kind] ?? '') + number(oracle?.value);
}

// A pass that only met a bound confirms nothing.
function standing_of({verdict, oracle}) {
  return verdict === 'pass' && oracle && is_bound(oracle) ? 'meets a bound' : verdict;
}

function tip_of(name, label, axis, {x, metric, point}) {
  const physical = physical_text(name, metric.simulated, point.result.units);
  return [
    [label, `${axis.key} ${axis.words?.[x] ?? axis.label?.(x) ?? x}`].filter(Boolean).join(', '),
    metric.simulated != null && `simulated ${estimate_text(metric)}${physical && `, ${physical}`}`,
    metric.oracle && `theory ${oracle_text(metric.oracle)} (${metric.oracle.kind})`,
    metric.verdict && [standing_of(metric), metric.reason].filter(Boolean).join(': '),
  ].filter(Boolean);
}

function simulated_dataset(samples, style, logarithmic) {
  const drawn = samples.filter(({metric}) => metric.simulated != null);
  const data = drawn.map(({metric, ...sample}) => {
    const limit = logarithmic && none_seen(metric);
    return {
      ...sample,
      limit,
      y: limit ? metric.ci[1] : metric.simulated,
      interval: !limit && metric.ci,
      failed: metric.verdict === 'fail',
      unsettled: metric.verdict === 'inconclusive',
    };
  });
  const has_line = index => drawn[index]?.metric.oracle && !is_bound(drawn[index].metric.oracle);
  return {
    ...style,
    data,
    role: 'simulated',
    legend: style.shape,
    order: 0,
    clip: 8,
    borderColor: style.colour,
    pointRadius: data.length > 40 ? 2 : 3.5,
    pointBorderWidth: 1.3,
    pointStyle: data.map(({limit}) => (limit ? 'triangle' : style.shape)),
    pointRotation: data.map(({limit}) => (limit ? 180 : 0)),
    pointBackgroundColor: data.map(({limit, unsettled}) => (limit || unsettled ? '#fff' : style.colour)),
    // Where theory gives no line, a faint one guides the eye.
    borderWidth: 1,
    segment: {
      borderColor: ({p0DataIndex: from, p1DataIndex: to}) =>
        (has_line(from) && has_line(to)) || data[from].limit || data[to].limit
          ? 'transparent'
          : style.colour + 'aa',
    },
  };
}

function oracle_dataset(samples, style, role) {
  const oracles = samples.map(({metric}) =>
    [metric.oracle, metric.bound].find(oracle => oracle && is_bound(oracle) === (role === 'bound')),
  );
  const data = samples.map(({metric, ...sample}, index) => ({
    ...sample,
    y: oracles[index]?.value,
    kind: oracles[index]?.kind,
    band: oracles[index]?.kind === 'approximate' && oracles[index].accept,
  }));
  const is_exact = index => ['exact', 'reference'].includes(oracles[index]?.kind);
  const is_alone = index => !style.showLine || (!oracles[index - 1] && !oracles[index + 1]);
  return {
    ...style,
    data,
    role,
    order: 1,
    borderColor: style.colour,
    borderWidth: role === 'bound' ? 1.2 : 1.6,
    pointStyle: 'line',
    pointBorderWidth: 1.6,
    pointRadius: data.map((_, index) => (is_alone(index) ? 9 : 0)),
    segment: {
      borderDash: ({p0DataIndex: from, p1DataIndex: to}) =>
        DASHES[role === 'bound' ? role : is_exact(from) && is_exact(to) ? 'exact' : 'approximate'],
    },
  };
}

function printed_dataset(samples, style, printed) {
  const data = samples.flatMap(({point, metric, ...sample}) =>
    (printed.get(point?.point) ?? []).map(({label, text, value}) => ({
      ...sample,
      y: value,
      tip: [sample.tip[0], `${label}: ${text}`],
    })),
  );
  return {
    ...style,
    data,
    role: 'printed',
    showLine: false,
    order: -1,
    pointStyle: 'crossRot',
    pointRadius: 7,
    borderColor: style.colour,
    borderWidth: 1.3,
  };
}

function curve_datasets(name, {series, axis, style_of, printed = new Map(), select}, logarithmic) {
  const datasets = [...series].flatMap(([label, found], index) => {
    const aside = axis.words ? 0.5 * ((index + 0.5) / series.size - 0.5) : 0;
    const samples = found.map(sample => ({
      ...sample,
      x: sample.x + aside,
      tip: tip_of(name, label, axis, sample),
      on_click: () => select?.(sample.point),
    }));
    const style = {label, showLine: !axis.words, ...style_of(label)};
    return [
      simulated_dataset(samples, style, logarithmic),
      oracle_dataset(samples, style, 'theory'),
      oracle_dataset(samples, style, 'bound'),
      printed_dataset(samples, style, printed),
    ];
  });
  for (const sample of datasets.flatMap(dataset => dataset.data)) {
    delete sample.point;
    if (sample.y == null || (logarithmic && sample.y <= 0))
      Object.assign(sample, {y: null, band: null});
  }
  return datasets;
}

function x_scale({key, words, numbers, logarithmic, label}, point) {
  if (words) {
    const scale = linear_scale(key, {min: -0.5, max: words.length - 0.5, has_words: true});
    const stride = Math.ceil(words.length / MOST_TICKS);
    const marks = [...words.keys()].filter(index => index % stride === 0);
    return with_ticks(scale, marks, index => words[index].slice(-24));
  }
  const [low, high] = [numbers[0], numbers.at(-1)];
  const margin = logarithmic ? (high / low) ** 0.03 : 0.03 * (high - low || 1);
  const title = label ? key : key_title(key, point);
  const scale = logarithmic
    ? linear_scale(title, {type: 'logarithmic', min: low / margin, max: high * margin})
    : linear_scale(title, {min: low - margin, max: high + margin});
  if (label) return with_ticks({...scale, has_words: true}, numbers, label);
  return logarithmic || numbers.length <= 12
    ? with_ticks(scale, numbers, value => number(value))
    : scale;
}

// Theory can run to infinity at saturation and to zero at light load, so the simulation leads.
function y_scale(datasets, unit, logarithmic) {
  const values = chosen =>
    datasets
      .filter(chosen)
      .flatMap(({data}) => data.map(({y}) => y))
      .filter(y => y != null);
  const all = values(() => true);
  const seen = values(({role}) => role === 'simulated' || role === 'printed');
  const high = Math.min(
    greatest(all),
    seen.length ? (logarithmic ? 10 : 2) * greatest(seen) || Infinity : Infinity,
  );
  if (!logarithmic)
    return linear_scale(unit, {
      min: 0,
      ...(high < greatest(all) ? {max: high} : {suggestedMax: high}),
    });
  if (!all.length) return log_scale(unit, 0.1, 1);
  return log_scale(
    unit,
    Math.max(least(all), seen.length ? least(seen) * 1e-5 : high * 1e-15),
    high,
  );
}

function curve_rows({series, axis}) {
  const header = [
    'series',
    axis.key,
    'simulated',
    'ci_low',
    'ci_high',
    'oracle',
    'oracle_kind',
    'accept_low',
    'accept_high',
    'verdict',
    'command',
  ];
  return [
    header,
    ...[...series].flatMap(([label, samples]) =>
      samples.map(({x, point, metric}) => [
        label,
        axis.words?.[x] ?? x,
        metric.simulated,
        metric.ci?.[0],
        metric.ci?.[1],
        metric.oracle?.value,
        metric.oracle?.kind,
        metric.oracle?.accept?.[0],
        metric.oracle?.accept?.[1],
        metric.verdict,
        point.command,
      ]),
    ),
  ];
}

// Entries of a legend for the kinds of marks that these datasets have.
function marks_in(datasets) {
  const drawn = datasets.flatMap(({role, data}) =>
    data.filter(({y}) => y != null).map(sample => ({role, ...sample})),
  );
  const ink = Chart.defaults.color;
  const line = kind => ({pointStyle: 'line', lineDash: DASHES[kind], fillStyle: 'transparent'});
  const kinds = [
    ['simulated, 95% interval', each => each.role === 'simulated', {}],
    ['inconclusive', each => each.unsettled && !each.limit, {fillStyle: '#fff'}],
    ['none seen: upper limit', each => each.limit, {pointStyle: 'triangle', rotation: 180, fillStyle: '#fff'}],
    ['failed', each => each.failed, {strokeStyle: FAIL_COLOUR, fillStyle: '#fff'}],
    ['exact', each => each.kind === 'exact', line('exact')],
    ['reference', each => each.kind === 'reference', line('exact')],
    ['approximation', each => each.kind === 'approximate', line('approximate')],
    ['its error band', each => each.band, {pointStyle: 'rect', fillStyle: ink + '2b', strokeStyle: 'transparent'}],
    ['proved bound', each => each.role === 'bound', line('bound')],
    ['as printed', each => each.role === 'printed', {pointStyle: 'crossRot'}],
  ];
  const usual = {pointStyle: 'circle', fillStyle: ink, strokeStyle: ink, lineWidth: 1.5};
  return kinds.filter(([, test]) => drawn.some(test)).map(([text, , style]) => ({text, ...usual, ...style}));
}

// Null if there is nothing to draw, as for the loss of unlimited buffers.
function curve_figure(name, curves) {
  const samples = [...curves.series.values()].flat();
  const values = samples
    .map(({metric}) => metric.simulated || metric.oracle?.value)
    .filter(value => value > 0);
  const could_lose = ({metric, point}) => none_seen(metric) && point.result.scenario.buffer != null;
  if (!values.length && !samples.some(could_lose)) return null;
  const {point} = samples[0];
  const units = shared_units(samples.map(sample => sample.point));
  return figure({
    title: metric_title(name),
    logarithmic:
      name.includes('loss') || (name !== 'throughput' && greatest(values) > 50 * least(values)),
    rows: () => curve_rows(curves),
    draw(logarithmic) {
      const datasets = curve_datasets(name, curves, logarithmic);
      return {
        datasets,
        scales: {
          x: x_scale(curves.axis, point),
          y: y_scale(datasets, axis_title(name, point), logarithmic),
        },
        physical: {y: name, units},
        key: marks_in(datasets),
      };
    },
  });
}

// A series keeps its colour and shape from chart to chart.
function palette() {
  const known = new Map();
  return label => {
    const index = known.get(label) ?? known.size;
    known.set(label, index);
    const lap = Math.floor(index / COLOURS.length);
    return {colour: COLOURS[index % COLOURS.length], shape: SHAPES[(index + lap) % SHAPES.length]};
  };
}

function chart_key(has_printed) {
  const stroke = '#465160';
  const path = (d, more) => ['path', {d, stroke, fill: 'none', 'stroke-width': 1.5, ...more}];
  const dot = (r, more) => ['circle', {cx: 14, cy: 9, r, fill: stroke, ...more}];
  const line = kind => path('M0 9H28', {'stroke-dasharray': DASHES[kind].join(' ')});
  const item = (text, ...shapes) => el('span', drawing(28, 18, ...shapes), text);
  return el(
    'div.key',
    item('simulation, 95% interval', path('M10 1h8m-4 0v16m-4 0h8'), dot(3.5)),
    item('inconclusive', path('M14 1v16', {'stroke-dasharray': '2 2'}), dot(3.5, {fill: '#fff', stroke})),
    item('exact, or the reference', line('exact')),
    item(
      'approximation, its error band',
      path('M0 9H28', {'stroke-width': 12, opacity: 0.17}),
      line('approximate'),
    ),
    item('proved bound', line('bound')),
    item('no theory: points joined', path('M0 9H28', {'stroke-width': 1, opacity: 0.6})),
    item('none seen: upper limit', path('M9 5h10l-5 9z')),
    item('failed', dot(3), dot(7, {fill: 'none', stroke: FAIL_COLOUR, 'stroke-width': 2})),
    has_printed && item('as printed', path('M9 4l10 10m0-10L9 14')),
  );
}
