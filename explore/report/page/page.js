// Puts the page together: one run, one sweep, or a study of several.

const report = JSON.parse(document.getElementById('data').textContent);

const sweep_of = section => report.sweeps[section.sweep ?? ''];
const paragraphs = text =>
  (text ?? '')
    .split(/\n\s*\n/)
    .filter(Boolean)
    .map(part => el('p', part));

function points_of(section) {
  const chosen = section.points && new Set(section.points);
  return sweep_of(section).points.filter(({point}) => !chosen || chosen.has(point));
}

const QUIET_DEFAULTS = [
  'precision 0.01',
  'model best',
  'speedup 1',
  'controls sharpen',
  'flow-control drop',
  'output-ready 1',
  'class-from none',
  'lengths-as auto',
];

// The keys that all of `points` share, with the defaults that they resolved to.
function shared_keys(sweep, points) {
  const scenarios = points.filter(point => point.result).map(point => point.result.scenario);
  const varying = varying_keys(sweep, points);
  const minor = (key, value) =>
    key === 'name' ||
    (value == null && key !== 'buffer') ||
    (key === 'outputs' && value === scenarios[0].ports) ||
    (!(key in sweep.keys) &&
      QUIET_DEFAULTS.includes(`${key} ${value}`)) ||
    (sweep.method === 'solve' && ['seed', 'engine'].includes(key));
  return Object.entries(scenarios[0] ?? {})
    .filter(
      ([key, value]) =>
        !minor(key, value) &&
        !varying.has(key) &&
        scenarios.every(each => `${each[key]}` === `${value}`),
    )
    .map(([key, value]) => [
      key,
      key === 'line-rate' ? physical_text('throughput', 1, {line_rate: value}) : (value ?? 'unlimited'),
    ]);
}

function title_of(section) {
  const sweep = sweep_of(section);
  const keys = [...varying_keys(sweep, points_of(section)).keys()];
  const fabric = sweep.points[0]?.result?.scenario.fabric;
  const subject = fabric && !keys.includes('fabric') ? `The ${fabric} fabric` : 'Fabrics';
  return (
    section.title ||
    sweep.title ||
    section.sweep ||
    (keys.length ? `${subject} by ${keys.join(', ')}` : subject)
  );
}

function completeness({size, points}) {
  return (
    points.length < size &&
    el('p.notice', `This sweep is incomplete: it has ${points.length} of its ${size} points.`)
  );
}

function verdict_summary(points) {
  const verdicts = points.map(verdict_of);
  const chance =
    verdicts.includes('fail') &&
    points.length > 1 &&
    el(
      'span.soft',
      'A correct model fails at most once in 1,000 runs; another seed tells chance from a fault.',
    );
  return el(
    'div.tally',
    points.length === 1
      ? badge(verdicts[0], verdict_text(points[0]))
      : [el('b', counted(points.length, 'point')), verdict_tally(points)],
    chance,
  );
}

// A failure if there is one, and otherwise a late point, as those are the busiest, with most to show.
function first_choice(points) {
  const whole = points.filter(point => point.result?.stable && !point.thinned);
  return (
    points.find(point => verdict_of(point) === 'fail') ??
    whole.findLast(point => verdict_of(point) === 'pass') ??
    whole.at(-1) ??
    points[0]
  );
}

// Alone on the page, a section has all its parts open.
function show_section(place, section, alone) {
  const sweep = sweep_of(section);
  const points = points_of(section);
  const keys = [...varying_keys(sweep, points).keys()];
  const [costs, curves, details] = [el('div'), el('div'), el('div')];
  const show_point = point => {
    verdicts.mark(point);
    const name = keys
      .filter(key => key in point.keys)
      .map(key => `${key} ${point.keys[key]}`)
      .join(', ');
    show_figures(
      details,
      name && el('h3', `At ${name} `, badge(verdict_of(point), verdict_text(point))),
      point_details(point),
    );
  };
  const select = point => {
    show_point(point);
    details.scrollIntoView({behavior: 'smooth'});
  };
  const verdicts = verdict_table(points, keys, select);
  const listing = alone
    ? [el('h3', 'Verdicts'), verdicts.element]
    : el(
        'details',
        el(
          'summary',
          `${counted(points.length, 'point')} `,
          verdict_tally(points).flatMap(each => [each, ' ']),
        ),
        verdicts.element,
      );
  place.append(
    el(
      'div',
      completeness(sweep),
      costs,
      curves,
      alone && keys.length > 0 && chart_key(section.printed),
      (section.claim || section.printed) &&
        el(
          'div.stack',
          section.claim && claim_table(section.claim),
          section.printed?.map(printed_table),
        ),
      points.length > 1 && listing,
      details,
    ),
  );
  show_costs(costs, sweep, points, select);
  show_curves(curves, section, sweep, points, select);
  if (points.length === 1 || (alone && points.length > 0)) show_point(first_choice(points));
}

function claim_summary(sections) {
  const places = new Map();
  let chapter = '';
  sections.forEach((section, index) => {
    chapter = section.chapter ?? chapter;
    const link = [
      chapter && el('div.soft', chapter.split(':')[0]),
      el('a', {href: `#section-${index}`}, title_of(section)),
    ];
    section.claim?.forEach(claim =>
      places.set(claim, () => link.map(part => part && part.cloneNode(true))),
    );
  });
  const open = [...places.keys()]
    .filter(claim => claim.outcome !== 'holds')
    .sort((a, b) => OUTCOMES.indexOf(a.outcome) - OUTCOMES.indexOf(b.outcome));
  return (
    places.size > 0 && [
      el(
        'div.tally',
        el('b', counted(places.size, 'claim')),
        tally(
          [...places.keys()].map(claim => claim.outcome),
          OUTCOMES,
        ),
      ),
      open.length > 0 && claim_table(open, claim => places.get(claim)()),
    ]
  );
}

function show_study(main, sections) {
  const has_chapters = sections.some(section => section.chapter);
  const links = sections.map(
    (section, index) =>
      (section.chapter || !has_chapters) &&
      el('li', el('a', {href: `#section-${index}`}, section.chapter ?? title_of(section))),
  );
  main.append(
    el(
      'div',
      el('ul', links),
      verdict_summary(Object.values(report.sweeps).flatMap(sweep => sweep.points)),
      claim_summary(sections),
      chart_key(sections.some(section => section.printed)),
    ),
  );
  sections.forEach((section, index) => {
    const place = el(
      'section',
      {id: `section-${index}`},
      section.chapter && el('h2', section.chapter),
      el('h3', title_of(section)),
      chips(shared_keys(sweep_of(section), points_of(section))),
      paragraphs(section.text),
    );
    main.append(place);
    show_section(place, section, false);
  });
}

function show_report() {
  const sections = report.section;
  const only = sections.length === 1 && sections[0];
  document.title = report.title ?? (only ? title_of(only) : counted(sections.length, 'sweep'));
  const main = el('main', only && [verdict_summary(points_of(only)), paragraphs(only.text)]);
  document.body.append(
    el(
      'header',
      el('div.brand', 'Crosspoint report'),
      el('h1', document.title),
      paragraphs(report.text),
      only && chips(shared_keys(sweep_of(only), points_of(only))),
    ),
    main,
    el(
      'footer',
      `Written by Crosspoint ${report.release}. Charts by Chart.js ${Chart.version}, under the MIT licence.`,
    ),
  );
  if (only) show_section(main, only, true);
  else show_study(main, sections);
}

show_report();
if (svg_request) answer_svg_request();
