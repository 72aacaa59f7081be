// Sphinx's usual weights, with the manual ranked above the theory, and the theory above the other notebooks.
var Scorer = {
  score: ([page, , , , score]) => score + (/^(docs\/|index$|nbs\/index$)/.test(page) ? 200 : page.startsWith("nbs/theory/") ? 100 : 0),
  objNameMatch: 11,
  objPartialMatch: 6,
  objPrio: { 0: 15, 1: 5, 2: -5 },
  objPrioDefault: 0,
  title: 15,
  partialTitle: 7,
  term: 5,
  partialTerm: 2,
};
