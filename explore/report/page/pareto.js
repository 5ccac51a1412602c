// Performance against cost, for a sweep that was run with --cost.

const COSTS = [
  {name: 'area', title: 'area', unit: 'area, µm²'},
  {name: 'period_ns', title: 'clock period', unit: 'clock period, ns'},
];
const DESIGN_KEYS = /^(scheduler|arbiter|iterations|weights|fabric)(-file)?$/;

// By rising cost, each design that is better than all cheaper ones by more than the sampling error.
function pareto_front(samples, more_is_better) {
  const merit = sample => (more_is_better ? sample.y : -sample.y);
  const error = ({interval}) => (interval ? (interval[1] - interval[0]) / 2 : 0);
  const front = [];
  for (const sample of [...samples].sort((a, b) => a.x - b.x || merit(b) - merit(a))) {
    const last = front.at(-1);
    const twin = last && last.x === sample.x && last.y === sample.y;
    const better = last && merit(sample) - merit(last) > Math.hypot(error(sample), error(last));
    if (!last || twin || better) front.push(sample);
  }
  return front;
}

function cost_samples(points, metric_name, cost, keys, select) {
  return points.flatMap(point => {
    const metric = point.result.metrics[metric_name];
    const y = metric?.simulated ?? metric?.oracle?.value;
    if (y == null) return [];
    const name = series_label(point, keys) || point.cost.design;
    const x = point.cost[cost.name];
    const tip = [name, `${cost.unit}: ${number(x)}`, `${metric_name}: ${number(y)}`];
    return [{x, y, name, point, tip, interval: metric.ci, on_click: () => select(point)}];
  });
}

function pareto_datasets(samples, front, keys) {
  const family = keys.filter(key => key !== 'iterations');
  const family_of = sample => series_label(sample.point, family);
  const style_of = palette();
  const families = unique(samples.map(family_of)).map(label => {
    const {colour, shape} = style_of(label);
    const data = samples.filter(sample => family_of(sample) === label).sort((a, b) => a.x - b.x);
    return {
      label,
      data,
      colour,
      legend: shape,
      pointStyle: shape,
      pointRadius: 4,
      backgroundColor: colour,
      borderColor: colour,
      borderWidth: 1,
      showLine: true,
    };
  });
  const ring = {
    label: 'Pareto front',
    data: front.map(sample => ({...sample, interval: null})),
    colour: '#1c2430',
    legend: 'dash',
    pointRadius: 8,
    backgroundColor: 'transparent',
    borderColor: '#1c2430',
    borderWidth: 1.2,
    borderDash: [4, 3],
    stepped: true,
    showLine: true,
  };
  return [...families, ring];
}

function pareto_figure(points, metric_name, cost, keys, select) {
  const samples = cost_samples(points, metric_name, cost, keys, select);
  if (!samples.length) return null;
  const front = pareto_front(samples, metric_name === 'throughput');
  const [xs, ys] = [samples.map(({x}) => x), samples.map(({y}) => y)];
  const unit = axis_title(metric_name, samples[0].point);
  const spans_decades = values => least(values) > 0 && greatest(values) > 10 * least(values);
  return figure({
    title: `${metric_title(metric_name)} against ${cost.title}`,
    logarithmic: least(ys) > 0 ? spans_decades(ys) : undefined,
    note: `Pareto front: ${front.map(({name}) => name).join('; ')}.`,
    rows: () => [
      ['design', cost.name, metric_name, 'pareto'],
      ...samples.map(each => [each.name, each.x, each.y, `${front.includes(each)}`]),
    ],
    draw: logarithmic => ({
      datasets: pareto_datasets(samples, front, keys),
      scales: {
        x: spans_decades(xs)
          ? log_scale(cost.unit, least(xs), greatest(xs))
          : linear_scale(cost.unit, {min: 0}),
        y: logarithmic ? log_scale(unit, least(ys), greatest(ys)) : linear_scale(unit, {min: 0}),
      },
    }),
  });
}

// Designs compete only under the same conditions, so each other key that varies gets a menu.
function show_costs(place, sweep, points, select) {
  const costed = points.filter(point => point.cost && point.result);
  if (!costed.length) return;
  const varying = [...varying_keys(sweep, costed)];
  const keys = varying.map(([key]) => key).filter(key => DESIGN_KEYS.test(key));
  const conditions = varying.filter(([key]) => !keys.includes(key));
  const chosen = new Map(conditions.map(([key, values]) => [key, values.at(-1)]));
  const charts = el('div.figures.wide');
  const draw = () => {
    const rivals = costed.filter(point =>
      [...chosen].every(([key, value]) => !(key in point.keys) || point.keys[key] === value),
    );
    show_figures(
      charts,
      ['delay', 'throughput'].flatMap(name =>
        COSTS.map(cost => pareto_figure(rivals, name, cost, keys, select)),
      ),
    );
  };
  const menus = conditions.map(([key, values]) =>
    menu(
      key,
      values.map(value => [value, value]),
      chosen.get(key),
      value => {
        chosen.set(key, value);
        draw();
      },
    ),
  );
  const {library, note} = costed[0].cost;
  place.append(
    el('h3', 'Performance against cost'),
    el(
      'p.soft',
      `The cost is that of the scheduler or the arbiters alone, in the cells of ${library}. ${note} `,
      'A design is on the Pareto front if it beats every cheaper one by more than the sampling error. ',
      'An overloaded design has no delay, and is left out of those charts.',
    ),
    el('div.controls', menus),
    charts,
  );
  draw();
}
