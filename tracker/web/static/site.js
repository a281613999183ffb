// Two comforts. Every page works without them.

// A long group of fields gets a box that finds one. A field that has a value stays in sight.
for (const group of document.querySelectorAll("details .fields")) {
  if (group.children.length <= 20) continue;
  const box = Object.assign(document.createElement("input"), { type: "search", placeholder: "Find one by name" });
  box.setAttribute("aria-label", box.placeholder);
  box.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  box.addEventListener("input", () => {
    for (const field of group.children) {
      const named = field.querySelector("label").textContent.toLowerCase().includes(box.value.trim().toLowerCase());
      field.hidden = !named && !field.querySelector("[name]").value;
    }
  });
  group.before(box);
}

// On a narrow screen, the campaign's menu scrolls to this page.
const here = document.querySelector(".campaign [aria-current]");
if (here) here.parentElement.scrollLeft = here.offsetLeft - here.parentElement.clientWidth / 2;
