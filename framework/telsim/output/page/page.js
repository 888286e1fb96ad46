// Draws each canvas from the JSON in its data-plot attribute, which is written by page.cpp.
"use strict";
(() => {
  const colours = ["#1f62a8", "#d9730d", "#17753f", "#8a4fbf", "#0e8a94", "#b8367a", "#7a6a1f", "#5b6876"];
  const figure = (value) => value.toLocaleString("en", {maximumSignificantDigits: 4});
  const isDecade = (value) => Math.abs(Math.log10(value) - Math.round(Math.log10(value))) < 1e-9;
  Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
  Chart.defaults.color = "#5b6876";
  Chart.defaults.borderColor = "#e9edf1";

  // The limit that a requirement sets, and the capacity with its interval.
  const marks = (plot) => ({
    id: "marks",
    afterDatasetsDraw({ctx, chartArea: area, scales: {x, y}}) {
      const rule = (colour, x1, y1, x2, y2) => {
        ctx.strokeStyle = ctx.fillStyle = colour;
        ctx.beginPath();
        ctx.moveTo(x1, y1);
        ctx.lineTo(x2, y2);
        ctx.stroke();
      };
      ctx.save();
      ctx.font = `11px ${Chart.defaults.font.family}`;
      ctx.setLineDash([5, 4]);
      if (plot.mark !== null) {
        const [low, at, high] = [plot.low, plot.mark, plot.high].map((value) => x.getPixelForValue(value ?? plot.mark));
        ctx.fillStyle = "#17753f26";
        ctx.fillRect(low, area.top, high - low, area.height);
        rule("#17753f", at, area.top, at, area.bottom);
        ctx.textAlign = "center";
        ctx.fillText("capacity", at, area.top - 6);
      }
      if (plot.limit !== null && plot.limit <= y.max) {
        const at = y.getPixelForValue(plot.limit);
        rule("#b3261e", area.left, at, area.right, at);
        ctx.textAlign = "left";
        const text = `limit ${figure(plot.limit)}${plot.yUnit}`;
        const base = at < area.top + 16 ? at + 14 : at - 5;
        ctx.clearRect(area.left + 2, base - 10, ctx.measureText(text).width + 4, 13);
        ctx.fillText(text, area.left + 4, base);
      }
      ctx.restore();
    },
  });

  function lines(plot) {
    return plot.curves.flatMap((curve, index) => {
      const colour = colours[index % colours.length];
      const isNegative = curve.y.some((y) => y < 0);
      const points = (sign) => curve.x.map((x, i) => {
        const y = curve.y[i] === null ? null : curve.y[i] + sign * (curve.ci95[i] ?? 0);
        return {x, y: y < 0 && !isNegative ? 0 : y && Math.min(y, plot.ceiling ?? y), ci95: curve.ci95[i]};
      });
      const line = {label: curve.name, data: points(0), borderColor: colour, backgroundColor: colour,
                    borderWidth: curve.x.length > 30 ? 1.5 : 2, pointRadius: curve.x.length > 30 ? 0 : 2.5};
      const band = {isBand: true, borderWidth: 0, pointRadius: 0, pointHoverRadius: 0, backgroundColor: colour + "30"};
      return curve.ci95.some((half) => half > 0)
        ? [line, {...band, data: points(1), fill: "+1"}, {...band, data: points(-1)}] : [line];
    });
  }

  function configure(plot) {
    const isBar = plot.kind === "bars";
    const isTail = plot.kind === "tail";
    const amount = {
      type: isTail ? "logarithmic" : "linear",
      beginAtZero: !isTail,
      suggestedMax: plot.limit === null ? undefined : plot.limit * 1.1,
      max: isTail ? 100 : undefined,
      // The room above a limit must not take a share's axis past the whole.
      afterDataLimits: (scale) => { scale.max = Math.min(scale.max, plot.ceiling ?? scale.max); },
      ticks: {maxTicksLimit: isTail ? 200 : 6, autoSkip: !isTail, maxRotation: 0,
              callback: (value) => (isTail && !isDecade(value) ? null : figure(value) + plot.yUnit)},
    };
    const along = plot.categories.length > 0
      ? {type: "category", labels: plot.categories, offset: true, grid: {display: false}, ticks: {autoSkip: !isBar}}
      : {type: "linear", ticks: {maxTicksLimit: 8, maxRotation: 0, includeBounds: false, callback: figure}};
    const dense = plot.curves.filter((curve) => curve.x.length > 30);
    if (dense.length === plot.curves.length && plot.categories.length === 0) {
      along.min = Math.min(...dense.map((curve) => curve.x[0]));
      along.max = Math.max(...dense.map((curve) => curve.x.at(-1)));
    }
    along.title = {display: plot.xLabel !== "", text: plot.xLabel};
    const datasets = !isBar ? lines(plot) : plot.curves.map((curve, index) => (
      {label: curve.name, data: curve.y, backgroundColor: colours[index], maxBarThickness: 22}));
    const label = ({dataset, raw}) => (dataset.label ? dataset.label + ": " : "") + figure(isBar ? raw : raw.y) +
      (raw.ci95 > 0 ? " ±" + figure(Number(raw.ci95.toPrecision(2))) : "") + plot.yUnit;
    return {
      type: isBar ? "bar" : "line",
      data: {labels: plot.categories, datasets},
      plugins: [marks(plot)],
      options: {
        animation: false,
        layout: {padding: {top: plot.mark === null ? 0 : 16}},
        maintainAspectRatio: false,
        indexAxis: isBar ? "y" : "x",
        interaction: {mode: "nearest", axis: isBar ? "y" : "x", intersect: false},
        scales: isBar ? {x: amount, y: along} : {x: along, y: amount},
        plugins: {
          legend: {display: plot.curves.length > 1, position: "bottom", onClick: null,
                   labels: {boxWidth: 12, filter: (item) => !datasets[item.datasetIndex].isBand}},
          tooltip: {filter: (item) => !item.dataset.isBand, callbacks: {label}},
        },
      },
    };
  }

  for (const canvas of document.querySelectorAll("canvas[data-plot]")) {
    const plot = JSON.parse(canvas.dataset.plot);
    const legend = plot.curves.length > 1 ? 22 * plot.curves.length : 0;
    const bars = plot.kind === "bars" ? 40 + plot.categories.length * (12 + 8 * plot.curves.length) : 0;
    canvas.parentElement.style.height = `${Math.max(200, bars) + legend}px`;
    if (bars === 0 && plot.categories.length > 0) {
      plot.curves.forEach((curve) => { curve.x = curve.x.map((index) => plot.categories[index]); });
    }
    new Chart(canvas, configure(plot));
  }
})();
