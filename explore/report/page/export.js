// For --svg. The program opens the page with "#svg=" and a request, {chart, against, limits}, and
// reads the answer from what the page then holds.

const svg_request = location.hash.startsWith('#svg=')
  ? JSON.parse(decodeURIComponent(location.hash.slice('#svg='.length)))
  : null;

function exported_charts({chart, against, limits}) {
  const keys = unique(
    report.section.flatMap(section => [
      ...varying_keys(sweep_of(section), points_of(section)).keys(),
    ]),
  );
  if (against && !keys.includes(against)) {
    return {error: `--against must be a key that was swept: ${keys.join(', ') || 'there is none'}`};
  }
  const cards = [...document.querySelectorAll('figure')];
  const wanted = chart.toLowerCase().replaceAll('_', ' ');
  const named = cards.filter(card => card.chart_title.toLowerCase() === wanted);
  const chosen = named.length
    ? named
    : cards.filter(card => card.chart_title.toLowerCase().includes(wanted));
  if (!chosen.length) {
    const titles = unique(cards.map(card => card.chart_title)).join('; ');
    return {error: titles ? `no chart has that title; there are: ${titles}` : 'there is no chart'};
  }
  const title_in_study = card =>
    [card.closest('section')?.querySelector('h3').textContent, card.chart_title]
      .filter(Boolean)
      .join(': ');
  return {charts: chosen.map(card => ({title: title_in_study(card), svg: card.svg(limits)}))};
}

// With all but plain ASCII escaped, the text is the same in the page's markup.
function answer_svg_request() {
  const escaped = sign => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const text = JSON.stringify(exported_charts(svg_request)).replace(/[<>&]|[^ -~]/g, escaped);
  document.documentElement.replaceChildren(el('body', el('pre', {id: 'charts'}, text)));
}
