// The buttons under each chart, on the pages and in the report. The browser draws the files, so the server needs no renderer.
if (!window.rankgasSavesCharts) {
  window.rankgasSavesCharts = true;
  const FONT = "Helvetica, Arial, sans-serif", INK = "#1b2430", EDGE = 14;
  const entities = text => text.replace(/[&<>"$%]/g, sign => `&#${sign.charCodeAt(0)};`);
  const tag = (name, attributes, inner) => {
    const pairs = Object.entries(attributes).map(([key, value]) => ` ${key}="${value}"`).join("");
    return `\x3c${name}${pairs}>` + (inner === undefined ? "" : `${inner}\x3c/${name}>`);
  };

  const wrap = (text, font, width) => {
    const ruler = Object.assign(document.createElement("canvas").getContext("2d"), {font: `${font} ${FONT}`});
    const lines = [];
    for (const word of text.split(" ")) {
      const longer = `${lines.at(-1)} ${word}`;
      if (lines.length && ruler.measureText(longer).width <= width) lines[lines.length - 1] = longer;
      else lines.push(word);
    }
    return lines;
  };

  // Dark on white whatever the page's theme, since the file goes elsewhere.
  const forPrint = (chart, width) => {
    const layout = structuredClone(chart.layout);
    Object.assign(layout, {width, template: {}, paper_bgcolor: "#fff", plot_bgcolor: "#fff", font: {family: FONT, color: INK, size: 11}});
    return {data: chart.data, layout};
  };

  const withWords = (chart, width) => {
    const figure = forPrint(chart, width), {layout} = figure, {meta, margin} = layout;
    const room = width - 2 * EDGE, left = margin.l + EDGE;
    const title = wrap(meta.title, "bold 17px", room), subtitle = wrap(meta.subtitle, "12px", room), source = wrap(meta.source, "11px", room);
    const over = EDGE + 22 * title.length + 16 * subtitle.length + 8, under = 15 * source.length + EDGE;
    const text = (lines, y, yshift, font) => ({
      text: lines.map(line => line.replace(/[&<>$%]/g, entities)).join(tag("br", {})), font, showarrow: false, align: "left",
      xref: "paper", yref: "paper", x: 0, y, xanchor: "left", yanchor: "top", xshift: EDGE - left, yshift,
    });
    layout.annotations = [
      ...(layout.annotations ?? []),
      text(title, 1, margin.t + over - EDGE, {size: 17, weight: 700}),
      text(subtitle, 1, margin.t + over - EDGE - 22 * title.length - 4, {size: 12}),
      text(source, 0, -margin.b, {size: 11}),
    ];
    layout.margin = {...margin, l: left, r: margin.r + EDGE, t: margin.t + over, b: margin.b + under};
    layout.height += over + under;
    return figure;
  };

  const draw = (figure, format) => window.Plotly.toImage(
    figure, {format, width: figure.layout.width, height: figure.layout.height, scale: format === "png" ? 2 : 1});

  // Plotly repeats the same long style on every mark.
  const compact = address => {
    const styles = new Map(), svg = decodeURIComponent(address.slice(address.indexOf(",") + 1));
    const drawing = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
    for (const mark of drawing.querySelectorAll("[style]")) {
      const style = mark.getAttribute("style");
      if (!styles.has(style)) styles.set(style, `s${styles.size}`);
      mark.setAttribute("class", styles.get(style));
      for (const name of ["style", "data-unformatted", "data-math"]) mark.removeAttribute(name);
    }
    const sheet = drawing.appendChild(document.createElementNS(drawing.namespaceURI, "style"));
    sheet.textContent = [...styles].map(([style, name]) => `.${name}{${style}}`).join("");
    const bytes = new TextEncoder().encode(new XMLSerializer().serializeToString(drawing));
    return `data:image/svg+xml;base64,${btoa(Array.from(bytes, byte => String.fromCharCode(byte)).join(""))}`;
  };

  // Two drawings, for wide columns and for phones, stand in for the megabytes of plotly.js.
  const toEmbed = async chart => {
    const {meta} = chart.layout, words = (name, style, text) => tag(name, {style: `display:block;${style}`}, entities(text));
    const [wide, narrow] = [await draw(forPrint(chart, 720), "svg"), await draw(forPrint(chart, 380), "svg")].map(compact);
    const picture = tag("source", {media: "(max-width:540px)", srcset: narrow})
      + tag("img", {src: wide, alt: entities(meta.alt), style: "width:100%;height:auto"});
    const figure = tag("figure", {style: `max-width:720px;margin:0;font:14px/1.35 ${FONT};color:${INK};background:#fff`},
      tag("figcaption", {}, words("strong", "font-size:18px", meta.title) + words("span", "margin:2px 0 6px", meta.subtitle))
      + tag("picture", {}, picture) + words("small", "", meta.source));
    const head = tag("meta", {charset: "utf-8"}) + tag("meta", {name: "viewport", content: "width=device-width"}) + tag("title", {}, entities(meta.title));
    return URL.createObjectURL(new Blob([tag("!doctype html", {}), tag("html", {lang: "en"}, `${head}\n${figure}\n`)], {type: "text/html"}));
  };

  document.addEventListener("click", async event => {
    const format = event.target.dataset?.saveChart;
    const holder = format && event.target.closest('[class*="st-key-chart-"], figure');
    if (!holder) return;
    const chart = holder.querySelector(".js-plotly-plot");
    const href = format === "html" ? await toEmbed(chart) : await draw(withWords(chart, chart.offsetWidth + 2 * EDGE), format);
    const download = `${holder.className.match(/st-key-chart-(\S+)/)?.[1] ?? "chart"}.${format}`;
    Object.assign(document.createElement("a"), {href, download}).click();
  });
}
