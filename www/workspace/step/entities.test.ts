import { expect, test } from "vitest";
import { solidsIn } from "./entities.ts";

const FILE = `ISO-10303-21; HEADER; /* it's a comment; */ ENDSEC; DATA;
#1=SHAPE_DEFINITION_REPRESENTATION(#2,#4); #2=PRODUCT_DEFINITION_SHAPE('','',#3); #3=PRODUCT('pump','','',());
#4=ADVANCED_BREP_SHAPE_REPRESENTATION('',(#10,#20),$);
#10=MANIFOLD_SOLID_BREP('Ann''s; #21 \\X2\\00D8\\X0\\',#11); #11=CLOSED_SHELL('first',());
#20 = BREP_WITH_VOIDS ( 'seal', #21, () ); #21=CLOSED_SHELL('second',());
#30=STYLED_ITEM('',(#31),#20); #31=FILL_AREA_STYLE_COLOUR('',#32); #32=COLOUR_RGB('a, b',0.2,4.E-1,1.);
ENDSEC; END-ISO-10303-21;`;

test("solids have their names and colours, and each can be written alone", () => {
  const solids = solidsIn(new TextEncoder().encode(FILE));
  expect(solids.map(({ names, color }) => [names, color])).toEqual([
    [["Ann's; #21 Ø", "pump"], undefined],
    [
      ["seal", "pump"],
      [0.2, 0.4, 1],
    ],
  ]);
  const alone = new TextDecoder().decode(solids[0]?.alone());
  expect(["first", "second", "#20=CARTESIAN_POINT"].map((text) => alone.includes(text))).toEqual([true, false, true]);
});
