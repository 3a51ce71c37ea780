/** Layers that come with downloads of hydrography, and whose polygons would flood every island. */

const NOT_WATER = [
  // NHD, NHDPlus, 3DHP and WBD
  /^wbd|^huc?_?\d+(_|$)|catchment|watershed|drainage_?(area|line)|eventfc$/i,
  /^nhdplus_?(burn|wall|landsea|boundaryunit)/i,
  // Canada's NHN, in English and French
  /work_?unit|limite_?(ut|unite)|_to_(namedfea|entitenom)/i,
  // HydroSHEDS, and the borders that come with GSHHG
  /^hybas_|^basinatlas|^wdbii_border/i,
  // TIGER/Line, and Geofabrik's extracts of OpenStreetMap
  /^tl_\d{4}_\w+_(faces|county|cousub|place|state|tract|bg|tabblock|arealm)\d*$/i,
  /^gis_osm_(?!water)/i,
];
const NHN_ISLANDS = /_hd_(island|ile)(_|$)/i;

/** Why a layer is passed over, if it is known to be something else than it would be read as. */
export function whyNotWater(name: string, isLand: boolean): string | undefined {
  if (!isLand && NHN_ISLANDS.test(name)) return 'islands: give them with --land';
  return NOT_WATER.some((pattern) => pattern.test(name)) ? 'not water: --layer reads it anyway' : undefined;
}
