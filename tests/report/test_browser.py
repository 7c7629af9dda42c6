import html
import json
import os
import re
import shutil
import subprocess

import pytest

from flowsheet.report import write_report

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
# Runs once the page is drawn, and leaves what it saw in the page's title.
PROBE = """<script>
new MutationObserver(() => {
  const labels = [...document.querySelectorAll("main text")].filter((each) => each.textContent);
  const boxes = labels.map((each) => each.getBoundingClientRect());
  const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2;
  const overlaps = labels.filter((_, i) => boxes.some((box, j) => i != j && meet(box, boxes[i])));
  const [sun, , map] = [...document.querySelectorAll(".plot")].filter((each) => each.layout.meta);
  document.title = JSON.stringify({
    labels: labels.map((each) => each.textContent),
    overlaps: overlaps.map((each) => each.textContent),
    fetched: performance.getEntriesByType("resource").map((each) => each.name),
    sun: sun.calcdata[0].map((point) => [point.x / 1e3, point.y]),
    map: Array.from(map.data[0].z.at(-1)),
  });
}).observe(document.body, { attributeFilter: ["data-drawn"] });
</script>"""


@pytest.mark.skipif(not CHROMIUM, reason="chromium is not on the PATH")
def test_a_browser_draws_the_page_offline_and_without_errors(dish, tmp_path):
    results, path = dish.run(days=20), tmp_path / "report.html"
    write_report(results, path)
    path.write_text(path.read_text("utf-8").replace("<body>", f"<body>{PROBE}", 1), "utf-8")
    options = [
        *("--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"),
        *("--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={tmp_path / 'profile'}"),
        *("--enable-logging=stderr", "--virtual-time-budget=20000", "--window-size=1280,900"),
    ]
    done = subprocess.run(
        [CHROMIUM, *options, "--dump-dom", path.as_uri()],
        capture_output=True,
        encoding="utf-8",
        env=os.environ | {"TZ": "Asia/Kolkata"},  # The reader's zone must not move the times.
        timeout=200,
        check=True,
    )
    assert "CONSOLE" not in done.stderr  # A request that the page's policy blocks is logged too.
    seen = json.loads(html.unescape(re.search("<title>(.*?)</title>", done.stdout)[1]))
    assert seen["fetched"] == [] and seen["overlaps"] == []
    assert {"<script>alert(1)</script><b>&amp;", "=1+1", "<script>"} <= set(seen["labels"])
    times, sun = zip(*seen["sun"], strict=True)
    assert list(times) == results["time"].values.astype("datetime64[s]").astype(int).tolist()
    assert sun == pytest.approx(results["weather.dni"].values)
    top = results["=1+1.temperature"].values[:, -1]
    assert seen["map"] == pytest.approx(top, abs=float(top.max() - 26.85) / 500)
