// What a metric is measured in: the fabric's own units, and with a line rate also times, bytes and
// bit rates. The names follow tb/output/metric_units.cpp.

const PHYSICAL = {
  time: {field: 'slot_seconds', names: ['ps', 'ns', 'µs', 'ms', 's'], least: 1e-12, factor: 1000},
  size: {field: 'cell_bytes', names: ['B', 'KiB', 'MiB', 'GiB'], least: 1, factor: 1024},
  rate: {field: 'line_rate', names: ['b/s', 'kb/s', 'Mb/s', 'Gb/s', 'Tb/s'], least: 1, factor: 1000},
};
const is_square = name => /variance|second_moment/.test(name);

function dimension_of(name) {
  if (/loss|fairness|ratio|share|probability|reordered/.test(name)) return null;
  if (/delay|latency|wait|blocking/.test(name)) return 'time';
  if (/throughput|goodput/.test(name)) return 'rate';
  return /queue|buffer|depth|occupancy|backlog|pool/.test(name) ? 'size' : null;
}

function unit_of(name, point) {
  const slotted = point.result.scenario.fabric !== 'unslotted';
  const time = slotted ? 'slot' : 'mean transfer time';
  const item = slotted ? 'cells' : 'packets';
  const base = {time: `${time}s`, size: item, rate: `${item} per input per ${time}`}[
    dimension_of(name)
  ];
  if (!base) return name.includes('loss') ? 'probability' : 'value';
  return is_square(name) ? `${base}, squared` : base;
}

function axis_title(name, point) {
  const unit = unit_of(name, point);
  const words = metric_title(name.split('.').at(-1)).toLowerCase();
  return unit === 'value' ? words : `${words} (${unit})`;
}

// {name, scale} of the physical unit that suits values up to `value`; null if there is none.
function physical_unit(name, value, units) {
  const kind = !is_square(name) && PHYSICAL[dimension_of(name)];
  if (!kind || !units || !Number.isFinite(value)) return null;
  const size = Math.abs(value || 1) * units[kind.field];
  const steps = Math.floor(Math.log(size / kind.least) / Math.log(kind.factor) + 1e-9);
  const step = Math.min(Math.max(steps, 0), kind.names.length - 1);
  return {name: kind.names[step], scale: units[kind.field] / (kind.least * kind.factor ** step)};
}

function physical_text(name, value, units) {
  const unit = physical_unit(name, value, units);
  return unit ? `${number(value * unit.scale)}\u00a0${unit.name}` : '';
}

// The units that all of `points` share, if they do.
function shared_units(points) {
  const all = points.map(point => point.result.units);
  return all.every(units => JSON.stringify(units) === JSON.stringify(all[0])) ? all[0] : null;
}

// A key's value as a number: 0.5, or 64KiB, 25G and 500ns in bytes, bits a second and seconds.
function key_number(text) {
  const [, digits, unit] = /^\s*([-+]?[\d.]+(?:e[-+]?\d+)?)\s*(\S*)$/i.exec(text) ?? [];
  const time = {ps: 1e-12, ns: 1e-9, us: 1e-6, µs: 1e-6, ms: 1e-3, s: 1}[unit];
  const [, prefix, binary] = /^([kmgt]?)(i?)(?:B|b\/s|bps)?$/i.exec(unit) ?? [];
  const power = prefix ? 1 + 'kmgt'.indexOf(prefix.toLowerCase()) : prefix === '' ? 0 : NaN;
  return Number(digits) * (time ?? (binary ? 1024 : 1000) ** power);
}

const KEY_UNITS = {
  buffer: 'queue',
  'output-buffer': 'queue',
  'queue-limit': 'queue',
  'crosspoint-buffer': 'queue',
  load: 'throughput',
  'round-trip': 'delay',
  duration: 'delay',
};

function key_title(key, point) {
  const unit = {'cell-size': 'bytes', 'packet-length': 'cells'}[key] ?? (KEY_UNITS[key] && unit_of(KEY_UNITS[key], point));
  return unit ? `${key} (${unit})` : key;
}
