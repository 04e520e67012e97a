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
FRAME_MS, REST_MS = 280, 1_600
COMPILE_MS = 300_000
# Each example, with the generations to show: closer together where more happens.
SCENES = {
    "The paper's run": [1, 3, 6, 10, 15, 21, 30, 45, 80, 130],
    "A map": [1, 4, 8, 12, 16, 20, 25, 30, 36, 43, 52, 65, 85, 120],
}


def record(app: App) -> list[tuple[Image.Image, int]]:
    """Return screenshots with their durations. Rewind gives the same ones on any machine."""

    def screenshot() -> Image.Image:
        app.settle()
        return Image.open(io.BytesIO(app.page.screenshot())).resize(SIZE, Image.Resampling.LANCZOS)

    app.open("?pace=max")
    frames = []
    for example, generations in SCENES.items():
        app.button(example).click()
        app.page.mouse.move(0, 0)
        app.page.locator('.bbeda-metrics[data-state="finished"]').wait_for(timeout=COMPILE_MS)
        for generation in generations:
            app.rewind(generation)
            frames.append((screenshot(), REST_MS if generation == generations[-1] else FRAME_MS))
        app.button("Reset").click()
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
