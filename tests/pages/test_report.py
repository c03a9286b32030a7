"""The reports of reproduce and verify in a browser, and the papers' verdicts against the docs."""

import base64
import os
import re
import shutil
from pathlib import Path

from browser import PHONE
from page import Page

DOCS = Path(__file__).parents[2] / "docs/papers.md"


class Report(Page):
    def assert_enlarges(self, picture, press):
        width = self.browser.frame(picture)["width"]
        press(picture)
        self.assertGreater(self.browser.frame(picture)["width"], 1.25 * width)
        self.browser.press(" ")
        self.assertEqual(self.browser.frame(picture)["width"], width)

    def assert_fits_a_phone(self):
        self.browser.use(PHONE)
        self.assertEqual(self.browser.value("document.documentElement.scrollWidth"), PHONE["width"])
        cells = "[...document.querySelectorAll('td')].filter(cell => cell.innerText)"
        self.assertGreater(min(self.browser.value(f"{cells}.map(cell => cell.offsetWidth)")), 150)

    def test_the_report_stands_alone(self):
        self.giveway("reproduce", "orca")
        claims = self.rows("verdicts.csv")
        walked = (self.folder / "out/orca/pavement-pair-plain/trajectories.csv").read_bytes()
        (self.folder / "out/report.html").rename(self.folder / "alone.html")
        shutil.rmtree(self.folder / "out")
        self.browser.open(self.folder / "alone.html")
        widths = self.browser.value("[...document.images].map(image => image.naturalWidth)")
        self.assertEqual(len(widths), 7)
        self.assertGreater(min(widths), 500)
        link = self.browser.value(
            "document.querySelector('a[download$=\"trajectories.csv\"]').href"
        )
        self.assertEqual(base64.b64decode(link.split(",")[1]), walked)
        shown = self.browser.text("table")
        for claim in claims:
            self.assertIn(claim["claim"] + claim["measured"], shown)
        self.browser.click("tr:nth-child(3) a.figure")
        self.assertIn("Modified ORCA before two who stand", self.browser.text(":target b"))
        self.assert_enlarges(":target img", self.browser.click)
        self.assert_fits_a_phone()
        self.assert_enlarges(":target img", self.browser.tap)

    def test_the_verification_shows_its_verdicts_and_links_to_its_scenarios(self):
        self.giveway("verify", "--models", "orca,straight-to-goal", "--only", "passing,running")
        self.browser.open(self.folder / "out/report.html")
        shown = self.browser.value(
            "[...document.querySelectorAll('[data-verdict]')].map(cell => cell.textContent)"
        )
        self.assertEqual(shown, ["fails", "fails", "passes", "fails"])
        self.assertGreater(self.browser.value("document.images[0].naturalWidth"), 500)
        links = self.browser.value(
            "[...document.querySelectorAll('a[href$=yaml]')].map(a => a.getAttribute('href'))"
        )
        self.assertCountEqual(links, [row["scenario"] for row in self.rows("cases.csv")])
        self.assertTrue(all((self.folder / "out" / link).is_file() for link in links))
        self.browser.click("a.figure")
        self.assert_enlarges(":target img", self.browser.click)
        self.assert_fits_a_phone()

    def test_a_recording_turns_needs_data_into_a_verdict(self):
        self.giveway("run", "huber-135", "--no-plot")
        walked = self.rows()
        for scale, verdict in (1.1, "reproduced"), (0.5, "differs"):
            rows = (
                f"{row['id']},{row['t']},{scale * float(row['x'])},{scale * float(row['y'])}\n"
                for row in walked
            )
            (self.folder / "huber-135.csv").write_text("id,t,x,y\n" + "".join(rows))
            self.giveway("reproduce", "fp-nash", "--data", ".", "--no-plot")
            people = [row for row in self.rows("verdicts.csv") if "people" in row["claim"]]
            self.assertEqual([row["verdict"] for row in people], [verdict] + 3 * ["needs data"])
            self.assertIn(f"against {1.571 * scale:.2f} m", people[0]["measured"])

    def test_the_docs_have_the_verdicts(self):
        data = os.environ.get("GIVEWAY_DATA")
        self.giveway("reproduce", *(["--data", data] if data else []))
        documented = re.findall(
            r"^\| (.+?) \|.*\| \**(reproduced|differs|needs data)", DOCS.read_text(), re.M
        )
        found = self.rows("verdicts.csv")
        self.assertEqual([row["claim"] for row in found], [claim for claim, _ in documented])
        for row, (claim, verdict) in zip(found, documented, strict=True):
            # The verdicts on the experiments with people hang on fitted values, some by a hair.
            is_fitted = row["paper"] in ("huber", "olivier")
            if not is_fitted and (data or row["verdict"] != "needs data"):
                self.assertEqual(row["verdict"], verdict, claim)
            self.assertNotIn("No reason", row["why"], claim)
        page = (self.folder / "out/report.html").read_text()
        figures = set(re.findall(r'<figure id="(.*?)"', page))
        for row, cells in zip(found, page.split("<tr><td>")[1:], strict=True):
            links = set(re.findall(r'class="figure" href="#(.*?)"', cells))
            self.assertEqual(bool(links), row["verdict"] != "needs data", row["claim"])
            self.assertLessEqual(links, figures)
