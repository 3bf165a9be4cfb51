import allenCahn from "../../cases/allen-cahn.toml?raw";
import kdvSoliton from "../../cases/kdv-soliton.toml?raw";
import ks2d from "../../cases/ks-2d.toml?raw";
import ksFlame from "../../cases/ks-flame.toml?raw";

export const studyTexts = { "allen-cahn": allenCahn, "kdv-soliton": kdvSoliton, "ks-flame": ksFlame, "ks-2d": ks2d };
