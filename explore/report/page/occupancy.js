// How full the switch was: over time, and by port.

const TIMELINES = {
  occupancy: 'whole switch',
  fullest_input: 'fullest input',
  fullest_output: 'fullest output',
};

function timeline_figure(point) {
  const {timelines, units} = point.result;
  if (!timelines?.occupancy || !(greatest(timelines.occupancy.values) > 0)) return null;
  const {step, values} = timelines.occupancy;
  const names = Object.keys(TIMELINES).filter(name => timelines[name]);
  const dataset = (name, index) => ({
    label: TIMELINES[name],
    colour: COLOURS[index],
    legend: 'line',
    borderColor: COLOURS[index],
    // Where they coincide, each still shows.
    borderWidth: [4, 1.4, 1.4][index],
    borderDash: [[], [2, 3], []][index],
    order: -index,
    showLine: true,
    pointRadius: 0,
    stepped: true,
    data: timelines[name].values.map((y, bin) => ({
      x: bin * step,
      y,
      tip: `${TIMELINES[name]}: ${y} from ${number(bin * step, 6)}`,
    })),
  });
  return figure({
    title: 'Occupancy over time',
    note: `Each step is the most within ${number(step, 6)} ${unit_of('delay', point)}.`,
    rows: () => [
      ['time', ...names],
      ...values.map((_, bin) => [bin * step, ...names.map(name => timelines[name].values[bin])]),
    ],
    draw: () => ({
      datasets: names.map(dataset),
      scales: {
        x: linear_scale(`time (${unit_of('delay', point)})`, {min: 0, max: values.length * step}),
        y: linear_scale(axis_title('occupancy', point), {min: 0}),
      },
      physical: {x: 'delay', y: 'occupancy', units},
    }),
  });
}

function port_occupancy_figure(point, side) {
  const ports = point.result.occupancy?.[`${side}s`];
  if (!ports || !(greatest(ports.map(([, peak]) => peak)) > 0)) return null;
  const dataset = (label, part) => ({
    label,
    colour: COLOURS[part],
    legend: SHAPES[part],
    pointStyle: SHAPES[part],
    pointRadius: (ports.length > 40 ? 2 : 3.5) * (1 + part / 2),
    clip: 8,
    borderColor: COLOURS[part],
    backgroundColor: COLOURS[part],
    data: ports.map((port, x) => ({
      x,
      y: port[part],
      tip: `${side} ${x}: ${label} ${number(port[part], 6)}`,
    })),
  });
  return figure({
    title: `Occupancy by ${side}`,
    rows: () => [[side, 'queue_mean', 'queue_max'], ...ports.map((port, x) => [x, ...port])],
    draw: () => ({
      datasets: ['mean', 'peak'].map(dataset),
      scales: {
        x: port_scale(side, ports.length),
        y: linear_scale(axis_title('occupancy', point), {min: 0}),
      },
      physical: {y: 'occupancy', units: point.result.units},
    }),
  });
}

function occupancy_figures(point) {
  return [
    timeline_figure(point),
    port_occupancy_figure(point, 'input'),
    port_occupancy_figure(point, 'output'),
  ];
}
