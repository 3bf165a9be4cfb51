// Keys of `hierflow bifurcate`.
export const bifurcationKeys = {};
