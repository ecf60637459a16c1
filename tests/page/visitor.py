"""The page as a person finds things on it: by role and by name."""

import re

from playwright.sync_api import expect

from tests.support.processes import wait_until

_PIXELS_OF_COLOUR = """(canvas, name) => {
  const hex = getComputedStyle(canvas).getPropertyValue(`--${name}`);
  const wanted = [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  let found = 0;
  for (let at = 0; at < data.length; at += 4) {
    found += data[at + 3] === 255 && wanted.every((value, k) => data[at + k] === value);
  }
  return found;
}"""


class Visitor:
    def __init__(self, page, url):
        self.page, self.url = page, url
        self.errors, self.excused, self.requests = [], [], []
        self.origins = {url}
        page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("request", lambda request: self.requests.append(request.url))
        self.title, self.total = page.get_by_role("heading", level=1), page.locator(".total")
        self.map = page.get_by_role("application")
        self.inspector = page.get_by_role("region", name="Chosen on the map")

    def expect_refusal(self, status):
        """The browser itself logs every answer that is not a success."""
        self.excused.append(f"^Failed to load resource: the server responded with a status of {status}")

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def act(self, name):
        """A chosen link's buttons are under the map, and again under its row."""
        self.inspector.get_by_role("button", name=name, exact=True).click()

    def link(self, name):
        return self.page.get_by_role("link", name=name, exact=True)

    def field(self, label):
        return self.page.get_by_label(label, exact=True)

    def open_tab(self, name):
        self.page.get_by_role("tab", name=name, exact=True).click()

    def figure(self, label):
        return self.page.locator(f"dt:text-is('{label}') + dd")

    def table(self, name):
        return self.page.get_by_role("table", name=name, exact=True)

    def rows(self, table):
        """The name of each row that can be chosen."""
        return self.table(table).get_by_role("rowheader").get_by_role("button")

    def choose(self, table, name):
        self.table(table).get_by_role("button", name=name, exact=True).click()

    def cells(self, table, name):
        """Those of the row whose heading starts so."""
        heading = self.page.get_by_role("rowheader", name=re.compile(f"^{re.escape(name)}"))
        return self.table(table).get_by_role("row").filter(has=heading).get_by_role("cell")

    def choose_files(self, files, button="Choose files"):
        with self.page.expect_file_chooser() as chooser:
            self.button(button).click()
        chooser.value.set_files(
            [{"name": n, "mimeType": "", "buffer": text.encode()} for n, text in files.items()]
        )

    def sees(self, text):
        expect(self.page.get_by_text(text).first).to_be_visible()

    def sees_the_result(self):
        expect(self.total).to_be_visible()

    def job_id(self):
        expect(self.page).to_have_url(re.compile("#/jobs/."))
        return self.page.url.rpartition("/")[2]

    def chart_reports(self):
        label = self.page.locator(".chart svg").get_attribute("aria-label") or ""
        found = re.search(r"([\d,]+) reports? over", label)
        return int(found[1].replace(",", "")) if found else 0

    def sees_the_chart_pass(self, reports):
        return wait_until(lambda: (now := self.chart_reports()) > reports and now, "the chart to grow")

    def painted(self, colour):
        """How many of the map's pixels have this colour of the style sheet."""
        return sum(canvas.evaluate(_PIXELS_OF_COLOUR, colour) for canvas in self.page.locator("canvas").all())

    def sees_painted(self, colour):
        return wait_until(lambda: self.painted(colour), f"{colour} on the map")
