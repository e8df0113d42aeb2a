// Show one state's panel at a time. Without this script they all show, and the links still lead to them.
const panels = [...document.querySelectorAll("article")];

function choose(panel) {
  const label = panel.dataset.state;
  for (const other of panels) other.hidden = other !== panel;
  for (const { classList, dataset } of document.querySelectorAll("svg a, svg path")) {
    classList.toggle("chosen", [dataset.state, dataset.finer, dataset.coarser].includes(label));
  }
}

const named = (hash) => panels.find((panel) => `#${panel.id}` === hash);

document.addEventListener("click", (event) => {
  const panel = named(event.target.closest("a")?.getAttribute("href"));
  if (!panel) return;
  event.preventDefault();
  choose(panel);
  if (panel.getBoundingClientRect().top > innerHeight - 120) panel.scrollIntoView({ behavior: "smooth" });
});

const firstStable = panels.find((panel) => "stable" in panel.dataset);
if (panels.length) choose(named(location.hash) ?? firstStable ?? named("#state-A1") ?? panels[0]);
