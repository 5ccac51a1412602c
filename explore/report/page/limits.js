// The limits of a chart's axes: typed in, or chosen by dragging over the plot. Limits are
// {x: {min, max}, y: {min, max}}, and any part may be missing.

// Ticks that a scale fixed for its whole range stay, unless too few of them are left.
function limited_scale(scale, {min, max} = {}) {
  const is_usable = end => Number.isFinite(end) && (scale.type !== 'logarithmic' || end > 0);
  if (!is_usable(min) && !is_usable(max)) return scale;
  const limited = {...scale, ...(is_usable(min) && {min}), ...(is_usable(max) && {max})};
  if (limited.min >= limited.max) delete limited[is_usable(max) ? 'min' : 'max'];
  const inside = (scale.marks ?? []).filter(
    value => !(value < limited.min) && !(value > limited.max),
  );
  if (scale.marks && (inside.length >= 3 || scale.has_words)) {
    return with_ticks(limited, inside, scale.ticks.callback);
  }
  delete limited.afterBuildTicks;
  return {...limited, ...free_ticks(limited)};
}

function limited_chart(drawn, limits) {
  const {x, y} = drawn.scales;
  return {...drawn, scales: {x: limited_scale(x, limits.x), y: limited_scale(y, limits.y)}};
}

// A row of fields, hidden until `open`. It calls `on_change` with the limits.
function limit_fields(on_change) {
  const field = (axis, end) =>
    el('input', {
      type: 'number',
      step: 'any',
      placeholder: 'auto',
      ariaLabel: `${axis} ${end}`,
      onchange: () => on_change(read()),
    });
  const fields = ['x', 'y'].map(axis => [axis, field(axis, 'min'), field(axis, 'max')]);
  const read = () =>
    Object.fromEntries(
      fields.map(([axis, low, high]) => [axis, {min: low.valueAsNumber, max: high.valueAsNumber}]),
    );
  const set = limits => {
    for (const [axis, low, high] of fields) {
      [low.value, high.value] = [limits[axis]?.min ?? '', limits[axis]?.max ?? ''];
    }
    on_change(read());
  };
  return el(
    'div.limits',
    {hidden: true, set},
    fields.map(([axis, low, high]) => el('label', `${axis} from `, low, ' to ', high)),
    el('button', {onclick: () => set({})}, 'Reset'),
    el('span.soft', 'or drag over the chart'),
  );
}

// Dragging out a box zooms into it, and a double click zooms out again.
function add_zoom(canvas, fields) {
  const least_drag = 8;
  const box = el('div.zoom', {hidden: true});
  let start = null;
  const place_of = event => [event.offsetX, event.offsetY];
  const is_drag = end => end.some((pixel, side) => Math.abs(pixel - start[side]) >= least_drag);
  canvas.after(box);
  canvas.addEventListener('pointerdown', event => {
    canvas.was_dragged = false;
    if (event.pointerType === 'touch') return; // It scrolls the page.
    start = place_of(event);
    if (event.isTrusted) canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener('pointermove', event => {
    const end = place_of(event);
    if (!start || !is_drag(end)) return;
    const [left, top] = end.map((pixel, side) => `${Math.min(pixel, start[side])}px`);
    const [width, height] = end.map((pixel, side) => `${Math.abs(pixel - start[side])}px`);
    Object.assign(box.style, {left, top, width, height});
    box.hidden = false;
  });
  canvas.addEventListener('pointerup', event => {
    const end = place_of(event);
    box.hidden = true;
    canvas.was_dragged = start && is_drag(end);
    if (canvas.was_dragged) {
      const {x, y} = Chart.getChart(canvas).scales;
      fields.hidden = false;
      fields.set({x: dragged_range(x, start[0], end[0]), y: dragged_range(y, start[1], end[1])});
    }
    start = null;
  });
  canvas.addEventListener('dblclick', () => fields.set({}));

  // A drag along one axis leaves the other as it is.
  function dragged_range(scale, from, to) {
    if (Math.abs(to - from) < least_drag) return {min: scale.min, max: scale.max};
    const ends = [from, to].map(pixel =>
      Math.min(Math.max(scale.getValueForPixel(pixel), scale.min), scale.max),
    );
    const [low, high] = [least(ends), greatest(ends)];
    if (low === high) return {min: scale.min, max: scale.max};
    const digits = Math.min(3 + Math.max(0, Math.ceil(Math.log10(Math.abs(high) / (high - low)))), 15);
    return {min: Number(low.toPrecision(digits)), max: Number(high.toPrecision(digits))};
  }
}
