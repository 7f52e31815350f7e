// The view lives in the fragment, which has no length limit and never reaches a server's log.

const encode = text => encodeURIComponent(text).replaceAll("%2B", "+").replaceAll("%2C", ",");

function decode(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

export const addressOf = scene => "/#" + Object.entries(scene).map(([key, value]) => `${key}=${encode(value)}`).join("&");

/** Unlike in a query, a plus sign here is a plus sign. */
export const sceneInAddress = () => Object.fromEntries(location.hash.slice(1).split("&").filter(pair => pair).map(pair => {
  const [key, ...value] = pair.split("=");
  return [decode(key), decode(value.join("="))];
}));
