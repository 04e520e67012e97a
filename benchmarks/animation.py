"""Records the README's animation from the real app: `python -m benchmarks.animation`."""

import io
import sys
import tempfile
from pathlib import Path

from PIL import Image

from bbeda_core.environment import APP_ROOT
from tests.browser.driver import App, launch
from tests.servers import serving

TARGET = APP_ROOT / "docs" / "images" / "run.webp"
MOST_BYTES = 900_000
SIZE = (1120, 630)
FRAME_MS, REST_MS = 280, 2_000
COMPILE_MS = 300_000
# The generations to show of each run: closer together where more happens.
ONE_RUN = [1, 3, 6, 10, 15, 21, 30, 45, 80, 130]
PAIR = [1, 2, 3, 4, 5, 7, 9, 12, 20, 29]


def record(app: App) -> list[tuple[Image.Image, int]]:
    """Return screenshots with their durations. Rewind gives the same ones on any machine."""
    frames = []

    def screenshot(duration: int) -> None:
        app.page.mouse.move(0, 0)
        app.settle()
        image = Image.open(io.BytesIO(app.page.screenshot()))
        frames.append((image.resize(SIZE, Image.Resampling.LANCZOS), duration))

    def verdict(words: str) -> None:
        app.page.locator(".st-key-verdict").get_by_text(words).wait_for(timeout=COMPILE_MS)
        screenshot(REST_MS)

    def play(generations: list[int]) -> None:
        app.button("Run").click()
        app.page.locator('.bbeda-metrics[data-state="finished"]').wait_for()
        for generation in generations:
            app.rewind(generation)
            screenshot(REST_MS if generation == generations[-1] else FRAME_MS)

    app.open("?pace=max")
    verdict("16 seeds end")
    play(ONE_RUN)
    app.button("none").click()
    verdict("of 16 seeds")
    app.page.locator(".st-key-demo-ac1-ac2 button").click()
    verdict("worse than AC1")
    play(PAIR)
    return frames


def encoded(frames: list[tuple[Image.Image, int]]) -> bytes:
    """Encode the frames as WebP, at the best quality that is small enough."""
    (first, *others), durations = zip(*frames, strict=True)
    for quality in range(85, 20, -10):
        file = io.BytesIO()
        look = {"duration": list(durations), "quality": quality, "minimize_size": True}
        first.save(file, "WEBP", save_all=True, append_images=others, **look)
        if file.tell() <= MOST_BYTES:
            return file.getvalue()
    raise SystemExit(f"{len(frames)} frames do not fit in {MOST_BYTES:,} bytes.")


def main() -> None:
    command = [sys.executable, "-m", "streamlit", "run", str(APP_ROOT / "app.py")]
    command += ["--server.headless=true", "--server.port"]
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(command, Path(folder)) as url,
        launch() as browser,
    ):
        frames = record(App(browser, url))
    TARGET.parent.mkdir(exist_ok=True)
    print(f"{TARGET}: {len(frames)} frames, {TARGET.write_bytes(encoded(frames)):,} bytes")


if __name__ == "__main__":
    main()
