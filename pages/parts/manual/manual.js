// The browser's half of view.py. It sends clicks on the manual's links to the server, because
// loading another URL would begin a new session, without the user's setting and run.
export default function ({ data, parentElement, setTriggerValue }) {
  const manual =
    parentElement.querySelector(".bbeda-manual") ??
    parentElement.appendChild(Object.assign(document.createElement("div"), { className: "bbeda-manual" }));

  function scrollTo(section) {
    const heading = section && manual.querySelector(`[data-section="${CSS.escape(section)}"]`);
    if (heading) heading.scrollIntoView();
    else manual.closest('[data-testid="stMain"]').scrollTo(0, 0);
  }

  manual.onclick = (event) => {
    const link = event.target.closest('a[href^="manual?"]');
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    const target = Object.fromEntries(new URL(link.href).searchParams);
    if (target.page === data.page) scrollTo(target.section); // The server may have nothing new.
    setTriggerValue("link", target);
  };

  if (manual.page !== data.page) {
    manual.page = data.page;
    manual.innerHTML = data.html;
    manual.querySelector('[aria-current="page"]')?.scrollIntoView({ block: "nearest", inline: "center" });
    for (const image of manual.querySelectorAll("img")) {
      image.onload = () => data.section && scrollTo(data.section); // It has moved the text.
      image.src = data.images + image.dataset.file;
    }
  } else if (manual.section === data.section) return;
  scrollTo((manual.section = data.section));
}
