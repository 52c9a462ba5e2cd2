// Shapely's geometries and pyproj's coordinate systems.
import { anything, type CallCheck, INSTANCE, noArguments, oneText, type Rule, type RuleTable } from '../rule.js';

const oneGeometry: CallCheck = (args, { literals, refuse }) => {
  if (args.length !== 1 || !literals.isBytes(args[0])) refuse("is given something other than a geometry's bytes");
};

/** Shapely 1 makes an empty geometry and gives it its bytes. Its attributes hold pointers, so no pickle may set them. */
const OLD_GEOMETRY: Rule = { call: noArguments, build: (state, use) => oneGeometry([state], use) };

export const GEOMETRY: RuleTable = [
  ['shapely.io:from_wkb', { call: anything }],
  ['shapely.geometry.polygon:_unpickle_linearring', { call: oneGeometry }],
  [
    `shapely.geometry.point:Point shapely.geometry.multipoint:MultiPoint shapely.geometry.linestring:LineString
     shapely.geometry.multilinestring:MultiLineString shapely.geometry.polygon:Polygon|LinearRing
     shapely.geometry.multipolygon:MultiPolygon shapely.geometry.collection:GeometryCollection`,
    OLD_GEOMETRY,
  ],
  ['pyproj.crs|pyproj.crs.crs:CRS', { ...INSTANCE, call: oneText }],
  [
    'pyproj.crs.crs:GeographicCRS|DerivedGeographicCRS|GeocentricCRS|ProjectedCRS|VerticalCRS|CompoundCRS|BoundCRS',
    INSTANCE,
  ],
  ['pyproj.geod:Geod', { call: oneText }],
];
