export const bifurcationTexts = {};
