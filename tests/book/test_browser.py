"""The built site in a real browser, with no network."""

from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

from tests.book.pages import PAGES, ROOT, on_each, on_the_sample_too

# MathJax marks bad TeX as an error, and shows an unknown command in red.
MATHS_FAULTS = """() => [
  ...[...document.querySelectorAll('mjx-merror, mjx-mtext[style*="red"]')]
    .map(e => 'maths error: ' + e.closest('mjx-container').textContent),
  ...[...document.querySelectorAll('.math')].filter(e => !e.querySelector('mjx-container'))
    .map(e => 'not typeset: ' + e.textContent),
  ...[...document.querySelectorAll('article p')].filter(e => e.textContent.includes('$'))
    .map(e => 'stray dollar: ' + e.textContent),
]"""
TOO_WIDE = """() => [...document.querySelectorAll('mjx-container[display] > mjx-math')]
  .filter(e => e.scrollWidth > e.parentElement.clientWidth + 2)
  .map(e => e.parentElement.textContent)"""
# A formula has hundreds of elements, which are MathJax's and slow axe down. Keep only its size.
HOLLOW_FORMULAS = """() => {
  const formulas = [...document.querySelectorAll('mjx-math')];
  const widths = formulas.map(e => e.getBoundingClientRect().width);
  formulas.forEach((e, i) => {
    e.replaceChildren('x');
    e.style.width = widths[i] + 'px';
    e.nextElementSibling?.remove();
  });
}"""
# Contrast is slow to check, so of the elements that are styled alike only the first is.
SERIOUS_FINDINGS = """async theme => {
  document.documentElement.dataset.theme = theme;
  document.getAnimations().forEach(transition => transition.finish());
  const style = e => e ? [style(e.parentElement), e.tagName, e.className, e.style.color] + '' : '';
  const hasText = e => [...e.childNodes].some(n => n.nodeType == 3 && /\\w/.test(n.data));
  const texts = [...document.querySelectorAll('article *')].filter(hasText).reverse();
  const samples = [...new Map(texts.map(e => [style(e), e])).values()];
  const options = {resultTypes: ['violations', 'incomplete'], preload: false};
  const runs = [
    await axe.run(samples, {...options, runOnly: ['color-contrast']}),
    await axe.run('article', {...options, rules: {'color-contrast': {enabled: false}}}),
  ];
  // axe assumes that text in the colour of its background is hidden on purpose.
  const invisible = runs[0].incomplete.map(rule => (
    {...rule, nodes: rule.nodes.filter(node => node.any[0]?.data?.messageKey == 'equalRatio')}
  )).filter(rule => rule.nodes.length);
  return [...invisible, ...runs.flatMap(run => run.violations)]
    .filter(rule => ['serious', 'critical'].includes(rule.impact))
    .map(({id, nodes: [node]}) => `${theme}, ${id}: ${node.html} ${node.failureSummary}`);
}"""
WITH_SLIDER = [p for p in PAGES if "\nexplore(" in (ROOT / f"{p}.md").read_text("utf-8")]


def visit(tab, url):
    tab.goto(url)
    if tab.locator(".math").count():
        tab.wait_for_function("window.MathJax?.startup?.promise")
        tab.evaluate("MathJax.startup.promise.then(() => document.fonts.ready).then(() => 0)")
    tab.wait_for_timeout(500)  # for whatever the scripts do after loading


@on_each(PAGES)
def test_a_page_has_no_faults(tab, address, page):
    visit(tab, f"{address}{page}.html")
    assert tab.faults + tab.evaluate(MATHS_FAULTS) == []
    assert tab.evaluate(TOO_WIDE) == []
    assert tab.evaluate("document.documentElement.scrollWidth <= innerWidth")
    tab.evaluate(HOLLOW_FORMULAS)
    tab.evaluate(AXE_SCRIPT)
    findings = tab.evaluate(SERIOUS_FINDINGS, "light")
    tab.set_viewport_size({"width": 375, "height": 700})
    tab.wait_for_function("document.documentElement.scrollWidth <= 375")
    tab.wait_for_timeout(400)  # for the scripts that answer a change of width
    assert findings + tab.evaluate(SERIOUS_FINDINGS, "dark") == []


@on_the_sample_too
def test_faults_would_be_noticed(tab, address):
    visit(tab, f"{address}book/04-cramer-lundberg/model.html")
    tab.evaluate(r"""() => {
      document.querySelector('article').insertAdjacentHTML('beforeend',
        '<span class="math">\\(\\frac{1}\\)</span><span class="math">\\(\\nosuch\\)</span>');
      setTimeout(() => { throw new Error('planted'); });
      return MathJax.typesetPromise().then(() => 0);
    }""")
    tab.wait_for_timeout(200)
    assert len(tab.evaluate(MATHS_FAULTS)) == 2
    assert tab.faults == ["script error: planted"]
    tab.evaluate("document.querySelector('article p').style.color = '#222'")
    tab.evaluate(HOLLOW_FORMULAS)
    tab.evaluate(AXE_SCRIPT)
    assert tab.evaluate(SERIOUS_FINDINGS, "light") == []
    assert "color-contrast" in tab.evaluate(SERIOUS_FINDINGS, "dark")[0]


def test_every_chapter_has_a_slider():
    assert {page[5:7] for page in WITH_SLIDER} >= {f"{chapter:02}" for chapter in range(1, 13)}


@on_each(WITH_SLIDER)
def test_a_slider_answers_keys_and_touch_and_prints_a_still(tab, site, page):
    tab.set_viewport_size({"width": 375, "height": 700})
    visit(tab, (site / f"{page}.html").as_uri())  # so there is not even a server
    figure = tab.locator(".explorable").first
    slider, shown = figure.get_by_role("slider"), figure.locator("img:visible")
    slider.press("Home")
    first = shown.get_attribute("src"), figure.locator("output").inner_text()
    slider.tap(position={"x": slider.bounding_box()["width"] - 3, "y": 20})
    expect(slider).to_have_value(slider.get_attribute("max"))
    assert shown.get_attribute("src") != first[0]
    assert figure.locator("output").inner_text() != first[1]
    assert len(figure.inner_html()) < 1e6
    tab.emulate_media(media="print")
    expect(slider).to_be_hidden()
    expect(shown).to_have_count(1)


@on_the_sample_too
def test_search_finds_a_theorem(tab, address):
    visit(tab, f"{address}search.html?q=Pollaczek")
    expect(tab.locator("#search-results a[href*='ladder-heights']").first).to_be_visible()
    assert tab.faults == []


@on_the_sample_too
def test_a_phone_can_open_the_navigation(tab, address):
    tab.set_viewport_size({"width": 375, "height": 700})
    visit(tab, f"{address}book/index.html")
    tab.locator("button.primary-toggle:visible").click()
    tab.get_by_role("link", name="6. Heavy tails").click()
    tab.wait_for_url("**/06-heavy-tails/index.html")


@on_the_sample_too
def test_a_solution_opens_on_a_click(tab, address):
    visit(tab, f"{address}book/04-cramer-lundberg/summary.html")
    solution = tab.locator(".solution").first
    folded = solution.bounding_box()["height"]
    solution.locator("button").first.click()
    expect(solution).not_to_contain_class("toggle-hidden")
    assert solution.bounding_box()["height"] > 3 * folded
