// One point in detail: its command, metrics, distributions and heat maps.

// Light to dark, so that it reads in grey too.
const HEAT = [
  [255, 251, 221],
  [190, 228, 178],
  [72, 182, 190],
  [32, 113, 175],
  [16, 36, 98],
];

function heat_colour(share) {
  const position = share * (HEAT.length - 1);
  const index = Math.min(Math.floor(position), HEAT.length - 2);
  const mix = (part, channel) =>
    Math.round(part + (HEAT[index + 1][channel] - part) * (position - index));
  return `rgb(${HEAT[index].map(mix)})`;
}

// The scale starts at zero, so that noise in an even load does not look like a pattern.
function heat_painter(values, block, high, title) {
  function afterDatasetsDraw({ctx, chartArea: {right, top, height}, scales: {x, y}}) {
    const edge = ({min, max}, index) => Math.max(min, Math.min(index * block - 0.5, max));
    const pixel = (scale, index) => Math.round(scale.getPixelForValue(edge(scale, index)));
    const gap = values.length > 32 ? 0 : 1;
    ctx.save();
    values.forEach((row, input) =>
      row.forEach((value, output) => {
        const [left, upper] = [pixel(x, output), pixel(y, input)];
        const [across, down] = [pixel(x, output + 1) - left, pixel(y, input + 1) - upper];
        ctx.fillStyle = value == null ? '#e4e8ee' : heat_colour(value / high);
        if (across > 0 && down > 0) ctx.fillRect(left, upper, across - gap, down - gap);
      }),
    );
    for (let step = 0; step < height; ++step) {
      ctx.fillStyle = heat_colour(1 - step / height);
      ctx.fillRect(right + 10, top + step, 12, Math.min(3, height - step));
    }
    Object.assign(ctx, {
      fillStyle: Chart.defaults.color,
      font: `${Chart.defaults.font.size - 1}px ${Chart.defaults.font.family}`,
      textBaseline: 'middle',
      textAlign: 'left',
    });
    [0, 0.5, 1].forEach(share =>
      ctx.fillText(number(share * high, 3), right + 27, top + (1 - share) * height),
    );
    ctx.translate(right + 76, top + height / 2);
    ctx.rotate(Math.PI / 2);
    ctx.textAlign = 'center';
    ctx.fillText(title, 0, 0);
    ctx.restore();
  }
  return {id: 'heat', afterDatasetsDraw};
}

function heat_map(point, name, values) {
  const {
    pair_means: {block},
    scenario: {ports, outputs},
  } = point.result;
  const cells = values.flatMap((row, input) =>
    row.map((value, output) => [input * block, output * block, value]),
  );
  const known = cells.map(([, , value]) => value).filter(value => value != null);
  if (!(greatest(known) > 0)) return null;
  const side = (text, count, more) =>
    port_scale(text, count, {grid: {display: false, drawBorder: false}, ...more});
  const middle = (block - 1) / 2;
  return figure({
    title: `${metric_title(name)} by pair`,
    note:
      `From ${number(least(known), 3)} to ${number(greatest(known), 3)} ` +
      `(${unit_of(name, point).replace('per input ', '')}).` +
      (block > 1 ? ` Each square pools ${block} inputs by ${block} outputs.` : '') +
      (known.length < cells.length ? ' Grey pairs carried nothing.' : ''),
    rows: () => [['input', 'output', name], ...cells],
    draw: () => ({
      datasets: [
        {
          pointRadius: 0,
          data: cells.map(([input, output, value]) => ({
            x: output + middle,
            y: input + middle,
            tip: `input ${input} to output ${output}: ${number(value)}`,
          })),
        },
      ],
      scales: {x: side('output', outputs), y: side('input', ports, {reverse: true})},
      plugins: [heat_painter(values, block, greatest(known), axis_title(name, point).replace('per input ', ''))],
      padding: {top: 8, right: 88},
    }),
  });
}

// [value, its probability, the probability of it or more].
function bins_of({bin_width, probabilities}) {
  let tail = 0;
  return probabilities
    .map((share, bin) => [bin * bin_width, share])
    .reverse()
    .map(([value, share]) => [value, share, Math.min((tail += share), 1)])
    .reverse();
}

function distribution_figure(point, name, sources, as_tail) {
  const binned = Object.entries(sources).map(([source, bins]) => [
    source === 'oracle' ? 'theory' : source,
    bins_of(bins),
    bins.bin_width,
  ]);
  const [, leading, width] = binned[0];
  const last =
    leading.findLast(([, , tail], bin) => tail >= (as_tail || bin < 8 ? 1e-12 : 1e-3))?.[0] ?? 0;
  if (last === 0) return null;
  const dataset = ([label, bins, own_width]) => {
    const colour = COLOURS[label === 'theory' ? 1 : 0];
    const data = bins
      .filter(([value]) => value <= last)
      .map(([x, share, tail]) => {
        const y = as_tail ? tail : share / own_width;
        return {x, y, tip: `${label}: ${number(y)} at ${number(x)}`};
      });
    const as_points = label !== 'theory' && data.length <= 80;
    return {
      label,
      data,
      colour,
      legend: as_points ? 'circle' : 'line',
      showLine: !as_points || !sources.oracle,
      clip: 6,
      pointRadius: as_points ? 3 : 0,
      borderColor: as_points ? colour + '77' : colour,
      pointBackgroundColor: colour,
      borderWidth: 1.6,
    };
  };
  const lowest = leading.find(([value]) => value === last)?.[2] || 0.1;
  return figure({
    title: `${metric_title(name)} ${as_tail ? 'tail' : 'distribution'}`,
    rows: () => [
      ['source', name, 'probability', 'probability_of_at_least'],
      ...binned.flatMap(([source, bins]) => bins.map(bin => [source, ...bin])),
    ],
    draw: () => ({
      datasets: binned.map(dataset),
      scales: {
        x: linear_scale(axis_title(name, point), {
          min: 0,
          ticks: {...free_ticks({}).ticks, precision: Number.isInteger(width) ? 0 : undefined},
        }),
        y: as_tail
          ? log_scale(`P(${name} ≥ x)`, lowest, 1)
          : linear_scale(width === 1 ? 'probability' : 'probability density', {min: 0}),
      },
      physical: {x: name, units: point.result.units},
    }),
  });
}

function breakdown_figures(point, breakdown) {
  const rows = labelled_rows(point.result, breakdown);
  const axis = {
    ...x_axis(breakdown.slice(0, -1), [...rows.keys()].map(String)),
    logarithmic: false,
  };
  return metrics_in(rows[0][1]).map(([name]) => {
    const samples = rows
      .map(([, row], x) => ({x, point, metric: row[name]}))
      .filter(({metric}) => metric);
    return curve_figure(`${breakdown}.${name}`, {
      series: new Map([['', samples]]),
      axis,
      style_of: palette(),
    });
  });
}

// The simulation's interval over theory's value and band, on a scale of their own.
function agreement_drawing({simulated, ci, oracle, verdict}) {
  if (simulated == null || !oracle || is_bound(oracle)) return null;
  const values = [...ci, oracle.value, ...(oracle.accept ?? [])].filter(value => value != null);
  const span = greatest(values) - least(values);
  const at = value =>
    value == null ? 144 : span > 0 ? 6 + (138 * (value - least(values))) / span : 75;
  const stroke = verdict === 'fail' ? FAIL_COLOUR : COLOURS[0];
  return drawing(
    150,
    16,
    oracle.accept && [
      'path',
      {
        d: `M${at(oracle.accept[0])} 8H${at(oracle.accept[1])}`,
        stroke: COLOURS[1],
        'stroke-width': 14,
        opacity: 0.17,
      },
    ],
    ['path', {d: `M${at(oracle.value)} 0v16`, stroke: COLOURS[1], 'stroke-width': 2}],
    ['path', {d: `M${at(ci[0])} 8H${at(ci[1])}`, stroke, 'stroke-width': 2}],
    ['circle', {cx: at(simulated), cy: 8, r: 3.5, fill: stroke}],
  );
}

function metric_table(point) {
  const {result} = point;
  const unit_cell = (name, {simulated, oracle}) => [
    dimension_of(name) && el('span.soft', unit_of(name, point).replace(' per input', '')),
    ' ',
    physical_text(name, simulated ?? oracle?.value, result.units),
  ];
  const oracle_cell = ({oracle}) =>
    oracle && [
      `${oracle.kind}: ${oracle.model}`,
      oracle.kind === 'approximate' &&
        oracle.accept &&
        ` (${oracle.accept.map(end => number(end)).join(' to ')})`,
    ];
  return table(
    ['metric', 'simulated, 95%', 'theory', 'unit', 'interval against theory', 'verdict', 'oracle'],
    Object.entries(result.metrics).map(([name, metric]) =>
      el(
        'tr',
        el('td', el('b', name)),
        el('td', estimate_text(metric).replaceAll(' ', '\u00a0')),
        el('td', oracle_text(metric.oracle).replace(' ', '\u00a0')),
        el('td', unit_cell(name, metric)),
        el('td', agreement_drawing(metric)),
        el('td', metric.verdict && badge(standing_of(metric))),
        el(
          'td',
          oracle_cell(metric),
          metric.reason && el(metric.oracle ? 'div.soft' : 'span.soft', metric.reason),
        ),
      ),
    ),
  );
}

function failures_of(result) {
  const failed = (entries, place) =>
    entries
      .filter(([, each]) => each.verdict === 'fail')
      .map(([name, each]) => `${name}${place} failed: ${each.reason}`);
  return [
    ...failed(Object.entries(result.invariants ?? {}), ''),
    ...breakdowns_of(result)
      .flatMap(name => labelled_rows(result, name))
      .flatMap(([label, row]) => failed(metrics_in(row), ` of ${label}`)),
  ];
}

function figure_text(name, value, point) {
  const physical = physical_text(name, value, point.result.units);
  const unit = dimension_of(name) ? ` ${unit_of(name, point)}` : '';
  return `${metric_title(name)} ${number(value)}${unit}${physical && ` (${physical})`}.`;
}

// Results of the first release do not list what they confirmed.
function basis_text({run, metrics}) {
  const names = test => Object.keys(metrics).filter(name => test(metrics[name]));
  const confirmed = names(metric => standing_of(metric) === 'pass');
  const open = names(metric => !['pass', 'fail'].includes(standing_of(metric)));
  return (
    run &&
    el(
      'p',
      el('b', 'Confirmed by theory: '),
      `${confirmed.join(', ') || 'nothing'}. `,
      open.length > 0 && [el('b', 'Not confirmed: '), `${open.join(', ')}.`],
    )
  );
}

function reading_card({file, statements}) {
  const items = statements.map(text => el('li', text));
  return el('div.card.reading', el('b', `How ${file} was read`), el('ul', items));
}

function record_text(point) {
  const {run, counts, digest, invariants = {}, figures = {}} = point.result;
  const whole = value => value.toLocaleString('en');
  const held = Object.keys(invariants).filter(name => invariants[name].verdict === 'pass');
  return [
    run &&
      `Measured ${whole(run.duration)} after a warm-up of ${whole(run.warmup)}; stopped by ${run.stopped}.`,
    counts &&
      `Offered ${whole(counts.offered)} = delivered ${whole(counts.delivered)} + lost ${whole(counts.lost)} + queued ${whole(counts.queued)}.`,
    held.length && `Invariants that held: ${held.join(', ')}.`,
    ...Object.entries(figures).map(([name, value]) => figure_text(name, value, point)),
    digest && `Digest ${digest}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function command_box(command) {
  const code = el('code', command);
  const onclick = () => {
    getSelection().selectAllChildren(code);
    navigator.clipboard?.writeText(command).catch(() => {}); // If refused, it is at least selected.
  };
  return el('div.card.command', code, el('button', {onclick}, 'Copy'));
}

function point_figures(point) {
  const {distributions, pair_means: pairs} = point.result;
  const grid = (cards, style) =>
    cards.some(Boolean) &&
    el('div.figures' + (style ?? (cards.filter(Boolean).length % 3 ? '.wide' : '')), cards);
  return [
    grid(occupancy_figures(point)),
    grid(
      Object.entries(distributions ?? {}).flatMap(([name, sources]) =>
        (name === 'delay' ? [false, true] : [true]).map(as_tail =>
          distribution_figure(point, name, sources, as_tail),
        ),
      ),
    ),
    grid(
      MAIN_METRICS.filter(name => pairs?.metrics[name]).map(name =>
        heat_map(point, name, pairs.metrics[name]),
      ),
      '',
    ),
    grid(
      breakdowns_of(point.result)
        .filter(name => name === 'positions')
        .flatMap(name => breakdown_figures(point, name)),
    ),
  ];
}

function point_details(point) {
  const {result} = point;
  if (!result) return el('div.stack', command_box(point.command), el('p.notice.fail', point.error));
  return el(
    'div.stack',
    command_box(point.command),
    failures_of(result)
      .slice(0, 12)
      .map(text => el('p.notice.fail', text)),
    [...(result.warnings ?? []), ...(result.notes ?? [])].map(text => el('p.notice', text)),
    (result.readings ?? []).map(reading_card),
    basis_text(result),
    metric_table(point),
    el('div.soft', record_text(point)),
    point.thinned &&
      el(
        'p.notice',
        'This report has no room for the distributions and heat maps of this point. ' +
          'Its command draws them if you add --report FILE.',
      ),
    point_figures(point),
  );
}
