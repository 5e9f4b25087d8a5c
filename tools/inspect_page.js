// What browser.py asks of a page. Each function returns a list of faults.
({
  // Text whose contrast with its background is below that of WCAG's level AA, in `theme`.
  contrast(theme) {
    const pixel = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
    const remembered = (compute, known = new Map()) => (key) =>
      known.get(key) ?? known.set(key, compute(key)).get(key);
    const channels = remembered((colour) => {
      pixel.clearRect(0, 0, 1, 1);
      pixel.fillStyle = colour;
      pixel.fillRect(0, 0, 1, 1);
      return [...pixel.getImageData(0, 0, 1, 1).data].map((value) => value / 255);
    });
    const over = (colour, ground, opacity = 1) => {
      const top = channels(colour), share = top[3] * opacity;
      return ground.map((below, i) => share * top[i] + (1 - share) * below);
    };
    const canvas = () => {
      const probe = document.body.appendChild(document.createElement("i"));
      probe.style.color = "Canvas";
      const colour = getComputedStyle(probe).color;
      probe.remove();
      return channels(colour).slice(0, 3);
    };
    const ground = remembered((box) =>
      box ? over(getComputedStyle(box).backgroundColor, ground(box.parentElement)) : canvas());
    const opacity = remembered((box) =>
      box ? getComputedStyle(box).opacity * opacity(box.parentElement) : 1);
    const luminance = (colour) => {
      const [r, g, b] = colour.map((c) => (c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4));
      return 0.2126 * r + 0.7152 * g + 0.0722 * b;
    };

    if (luminance(ground(document.body)) < 0.5 !== (theme === "dark")) return ["there is no such theme"];
    const faults = new Map(); // one example of each pair of colours
    const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) {
      const text = texts.currentNode.data.trim(), box = texts.currentNode.parentElement;
      if (!text || !box.checkVisibility({ visibilityProperty: true, opacityProperty: true })) continue;
      const style = getComputedStyle(box), size = parseFloat(style.fontSize);
      const colour = box instanceof SVGElement ? style.fill : style.color;
      const levels = [over(colour, ground(box), opacity(box)), ground(box)].map(luminance);
      const ratio = (Math.max(...levels) + 0.05) / (Math.min(...levels) + 0.05);
      const isLarge = size >= 24 || (size >= 18.6 && style.fontWeight >= 700);
      if (ratio < (isLarge ? 3 : 4.5)) {
        faults.set(`${colour} ${ground(box)}`, `a contrast of ${ratio.toFixed(1)} in "${text.slice(0, 40)}"`);
      }
    }
    return [...faults.values()];
  },

  // Content that is cut off at the side. A box may scroll, if a gradient says that it does.
  clipping() {
    const root = document.documentElement, faults = [];
    const describe = (box) => `<${box.localName}> "${box.textContent.trim().slice(0, 40)}"`;
    const boxes = [...(document.querySelector("main") ?? document.body).querySelectorAll("*")];
    for (const box of boxes) {
      if (box.clientWidth <= 1 || box.scrollWidth <= box.clientWidth + 1) continue;
      const style = getComputedStyle(box);
      if (style.overflowX === "visible") continue;
      const hasCue = (style.backgroundImage + style.maskImage).includes("gradient");
      if (!["auto", "scroll"].includes(style.overflowX)) faults.push(`${describe(box)} is cut off`);
      else if (!hasCue) faults.push(`${describe(box)} scrolls with no cue`);
    }
    if (root.scrollWidth > root.clientWidth + 1) {
      const widest = boxes.findLast((box) => box.getBoundingClientRect().right >= root.scrollWidth - 1
        && box.getBoundingClientRect().right <= root.scrollWidth + 1);
      faults.push(`the page is wider than the screen${widest ? `, at ${describe(widest)}` : ""}`);
    }
    return faults;
  },

  // Things that a click opens, and that no key can reach.
  mouseOnly() {
    return [...document.querySelectorAll("main :is([data-bs-toggle], [onclick]), summary")]
      .filter((control) => control.tabIndex < 0)
      .map((control) => `no key reaches "${control.textContent.trim().slice(0, 40)}"`);
  },

  brokenImages() {
    return [...document.images]
      .filter((image) => image.complete && !image.naturalWidth)
      .map((image) => `the image "${image.alt.slice(0, 40)}" does not load`);
  },
})
