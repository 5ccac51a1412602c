// The charts of a section, and the menus that choose what they show.

// The printed values of one metric, by point.
function printed_values(section, name) {
  const values = new Map();
  for (const {label, cells} of (section.printed ?? []).filter(({metric}) => metric === name)) {
    cells
      .flat()
      .forEach(cell =>
        values.set(cell.point, [...(values.get(cell.point) ?? []), {label, ...cell}]),
      );
  }
  return values;
}

// Draws the charts of a section into `place`.
function show_curves(place, section, sweep, points, select) {
  const keys = varying_keys(sweep, points);
  const names = metric_names(points);
  const usual = section.metrics ?? MAIN_METRICS;
  const others = x =>
    [...keys.keys()].filter(
      key => key !== x && !(sweep.together.includes(x) && sweep.together.includes(key)),
    );
  const count_series = (x, fixed) =>
    unique(chosen_points(fixed).map(point => series_label(point, others(x)))).length;
  const chosen_points = fixed =>
    points.filter(point =>
      Object.entries(fixed).every(
        ([key, value]) => value === null || (point.keys[key] ?? value) === value,
      ),
    );

  // Fixes keys at their last value until the series are few enough to tell apart.
  function view_along(x) {
    const fixed = {};
    for (const key of others(x).sort((a, b) => keys.get(b).length - keys.get(a).length)) {
      fixed[key] = count_series(x, fixed) > MOST_SERIES ? keys.get(key).at(-1) : null;
    }
    return {x, fixed};
  }

  function show(view) {
    const {x, fixed, extra = null} = view;
    const axis = x_axis(x, keys.get(x));
    const style_of = palette();
    const shown = chosen_points(fixed);
    // The command line has no menu, so a title there may name any metric.
    const asked = names.find(name => metric_title(name).toLowerCase() === svg_request?.chart.toLowerCase().replaceAll('_', ' '));
    const figures = unique([...usual, extra, asked])
      .filter(Boolean)
      .map(name =>
        curve_figure(name, {
          series: series_of(shown, name, axis, others(x)),
          axis,
          style_of,
          select,
          printed: printed_values(section, name),
        }),
      )
      .filter(Boolean);
    const pairs = values => values.map(value => [value, value]);
    const overloaded = shown.filter(point => point.result?.stable === false).length;
    const off_axis = shown.filter(point => !(x in point.keys)).length;
    show_figures(
      place,
      el(
        'div.controls',
        keys.size > 1 &&
          menu('Against', pairs([...keys.keys()]), x, key => show({...view_along(key), extra})),
        others(x).map(key =>
          menu(key, [[null, 'all'], ...pairs(keys.get(key))], fixed[key], value =>
            show({...view, fixed: {...fixed, [key]: value}}),
          ),
        ),
        menu(
          'Also draw',
          [[null, 'nothing'], ...pairs(names.filter(name => !usual.includes(name)))],
          extra,
          name => show({...view, extra: name}),
        ),
      ),
      el(figures.length % 3 ? 'div.figures.wide' : 'div.figures', figures),
      overloaded &&
        el('p.soft', `Overloaded, and so without a delay: ${counted(overloaded, 'point')}.`),
      off_axis &&
        el('p.soft', `Not drawn, since ${x} does not apply: ${counted(off_axis, 'point')}.`),
    );
  }
  const x = [svg_request?.against, section.x].find(key => keys.has(key));
  if (keys.size) show(view_along(x ?? default_x(keys)));
}
