export const studyTexts = {};
