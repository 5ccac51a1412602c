// The tables of a section: verdicts, printed values and claims.

const VERDICTS = ['error', 'fail', 'pass', 'inconclusive', 'unchecked', 'solved'];
const OUTCOMES = ['does not hold', 'not decided', 'holds'];
const ROWS_AT_ONCE = 300;

function tally(outcomes, order) {
  const count = wanted => outcomes.filter(outcome => outcome === wanted).length;
  return order.filter(count).map(outcome => badge(outcome, `${outcome}: ${count(outcome)}`));
}

// Passes are counted apart by what they rest on.
function verdict_tally(points) {
  return VERDICTS.flatMap(verdict => {
    const texts = points
      .filter(point => verdict_of(point) === verdict)
      .map(point => (verdict === 'pass' ? verdict_text(point) : verdict));
    const count = wanted => texts.filter(text => text === wanted).length;
    return unique(texts)
      .sort()
      .map(text => badge(verdict, `${text}: ${count(text)}`));
  });
}

// Returns the element, and `mark(point)` to highlight a row.
function verdict_table(points, keys, select) {
  const names = MAIN_METRICS.filter(name => points.some(point => point.result?.metrics[name]));
  const cells = (name, {metrics: {[name]: metric}, units}) => [
    el(
      {fail: 'td.fail', inconclusive: 'td.unsettled'}[metric?.verdict] ?? 'td',
      {title: metric?.reason ?? ''},
      estimate_text(metric),
      metric?.verdict === 'inconclusive' && ' ?',
      el('span.soft', ' ', physical_text(name, metric?.simulated ?? metric?.oracle?.value, units)),
    ),
    el('td.soft', oracle_text(metric?.oracle)),
  ];
  const row_of = point =>
    el(
      'tr',
      {
        tabIndex: 0,
        point,
        title: point.command,
        onclick: () => select(point),
        onkeydown: event => event.key === 'Enter' && select(point),
      },
      keys.map(key => el('td', point.keys[key] ?? '–')),
      el('td', badge(verdict_of(point), verdict_text(point))),
      point.result
        ? names.map(name => cells(name, point.result))
        : el('td.fail', {colSpan: 2 * names.length || 1}, point.error),
    );

  const element = el('div');
  const show = (wanted, most) => {
    const chosen = points.filter(point => wanted === null || verdict_of(point) === wanted);
    const present = VERDICTS.filter(verdict => points.some(point => verdict_of(point) === verdict));
    element.replaceChildren(
      el(
        'div.controls',
        menu(
          'Show',
          [[null, 'all points'], ...present.map(verdict => [verdict, verdict])],
          wanted,
          verdict => show(verdict, ROWS_AT_ONCE),
        ),
        chosen.length > most &&
          el(
            'button',
            {onclick: () => show(wanted, 4 * most)},
            `${most} of ${chosen.length}: show more`,
          ),
        el(
          'span',
          'Choose a row, or a point on a chart, for its details and the command that reproduces it.',
        ),
      ),
      table(
        [...keys, 'verdict', ...names.flatMap(name => [name, 'theory'])],
        chosen.slice(0, most).map(row_of),
        '.numbers',
      ),
    );
  };
  show(null, ROWS_AT_ONCE);
  const mark = point =>
    element
      .querySelectorAll('tr')
      .forEach(row => row.classList.toggle('selected', row.point === point));
  return {element, mark};
}

function printed_cells({text, value, ours, ci, agrees}) {
  if (ours == null) return [el('td', text), el('td', '–')];
  const ratio = ours / value;
  const gap =
    ratio > 0.5 && ratio < 2
      ? `${ratio > 1 ? '+' : '−'}${number(100 * Math.abs(ratio - 1), 2)}%`
      : `×${number(ratio, 2)}`;
  return [
    el('td', text),
    el(
      'td',
      ci[0] === ci[1] ? number(ours) : estimate_text({simulated: ours, ci}),
      ' ',
      agrees ? el('b.agrees', '✓') : el('b.differs', gap),
    ),
  ];
}

function printed_table({label, of, rows, columns, cells}) {
  const [[row_key, row_values]] = Object.entries(rows);
  const [[column_key, column_values]] = Object.entries(columns);
  const agreeing = cells.flat().filter(cell => cell.agrees).length;
  return el(
    'div',
    el(
      'p',
      el('b', label),
      el(
        'span.soft',
        ` beside our ${of === 'oracle' ? 'solver' : 'simulation'}: ${agreeing} of ` +
          `${cells.flat().length} agree, within a unit of the last digit printed${of === 'oracle' ? '' : ' and our interval'}.`,
      ),
    ),
    table(
      [row_key, ...column_values.flatMap(value => [`${column_key} ${value}: printed`, 'ours'])],
      cells.map((row, index) =>
        el('tr', el('td', el('b', `${row_values[index]}`)), row.map(printed_cells)),
      ),
      '.numbers',
    ),
  );
}

// With `place_of`, each claim links to its section.
function claim_table(claims, place_of) {
  return table(
    [place_of && 'where', 'claim', 'outcome', 'evidence'].filter(Boolean),
    claims.map(claim =>
      el(
        'tr',
        place_of && el('td', place_of(claim)),
        el('td', claim.text),
        el('td', badge(claim.outcome)),
        el('td.soft', claim.evidence),
      ),
    ),
  );
}
