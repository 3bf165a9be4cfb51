import chafeeInfante from "../../cases/chafee-infante.toml?raw";
import ksOdd from "../../cases/ks-odd.toml?raw";

export const bifurcationTexts = { "chafee-infante": chafeeInfante, "ks-odd": ksOdd };
