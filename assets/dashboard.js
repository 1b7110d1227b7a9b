// The buttons under each chart. The browser draws the image, so the server needs no renderer.
if (!window.rankgasListens) {
  window.rankgasListens = true;
  document.addEventListener("click", event => {
    const format = event.target.dataset?.chartFormat;
    const holder = format && event.target.closest('[class*="st-key-chart-"]');
    if (!holder) return;
    const chart = holder.querySelector(".js-plotly-plot");
    const filename = holder.className.match(/st-key-chart-(\S+)/)[1];
    const size = {width: chart.offsetWidth, height: chart.offsetHeight, scale: format === "png" ? 2 : 1};
    window.Plotly.downloadImage(chart, {format, filename, ...size});
  });
}
