// Outlines of areas and groups, merged from those of the lowest areas.
import { areasByLevel, leaves, report } from "report/data.js";

export const WIDTH = 400;
const MOST_HEIGHT = 480;
// GeoJSON is snapped to this many steps a side, so that neighbours' borders meet.
const GRID = 1e6;

function readTopology({ shapes, arcs, transform }) {
  if (arcs) return { type: "Topology", objects: { shapes }, arcs, transform };
  const features = shapes.geometries.map((geometry) => ({ type: "Feature", id: geometry.id, geometry }));
  return topojson.topology({ shapes: { type: "FeatureCollection", features } }, GRID);
}

/** A flat projection, which does not mind how rings are wound. Degrees of longitude are narrowed by the latitude. */
function fitPath(land) {
  const [[west, south], [east, north]] = d3.geoPath().bounds(land);
  const isInDegrees = west >= -180 && east <= 360 && south >= -90 && north <= 90;
  const narrowing = isInDegrees ? Math.cos(((south + north) / 2) * (Math.PI / 180)) : 1;
  const scale = Math.min(WIDTH / ((east - west) * narrowing), MOST_HEIGHT / (north - south));
  const projection = d3.geoTransform({
    point(x, y) {
      this.stream.point(WIDTH / 2 + (x - (west + east) / 2) * narrowing * scale, (north - y) * scale);
    },
  });
  return { path: d3.geoPath(projection).digits(1), height: (north - south) * scale };
}

function readAtlas(boundaries) {
  const topology = readTopology(boundaries);
  const { geometries } = topology.objects.shapes;
  const byCode = new Map(geometries.map((shape) => [shape.id, shape]));
  const { path, height } = fitPath(topojson.feature(topology, topology.objects.shapes));
  const isDrawn = (area) => leaves(area).every((code) => byCode.has(code));
  const drawnAt = (level) => areasByLevel.get(level).filter(isDrawn);
  function outline(area) {
    const shape = topojson.merge(
      topology,
      leaves(area).map((code) => byCode.get(code)),
    );
    return { d: path(shape), centre: path.centroid(shape) };
  }
  return {
    height,
    coast: path(topojson.merge(topology, geometries)),
    isDrawn,
    isPart: (area) => isDrawn(area) && leaves(area).length < byCode.size,
    drawnAt,
    levels: [...areasByLevel.keys()].filter((level) => drawnAt(level).length > 1),
    outline: (area) => (area.outline ??= outline(area)),
  };
}

/** Null if there is nothing to choose between. */
export const atlas = report.boundaries?.shapes.geometries.length > 1 ? readAtlas(report.boundaries) : null;
