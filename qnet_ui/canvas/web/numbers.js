// Numbers as people type them. A reader returns the value, or throws an error that says what to type.
import constants from "./constants.js";

const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

export const short = (value) => String(Number(value.toPrecision(3)));

export function written(value) {
  if (Array.isArray(value)) return value.map(written).join(", ");
  return typeof value === "number" ? String(Number(value.toPrecision(9))) : (value ?? "");
}

/** 0.25, 0,25, 1/4 or 25%. A comma that might separate thousands is refused. */
export function number(text) {
  const [, top, bottom = "1", percent] = text.match(/^(.*?)(?:\/(.*?))?(%)?$/s);
  const [a, b] = [top, bottom].map((part) => {
    if (/^[1-9]\d{0,2},\d{3}$/.test(part.trim()))
      throw new Error(`Write “${part}” with a decimal point, or without the comma.`);
    const plain = part.trim().replace(",", ".").replace("−", "-");
    return DECIMAL.test(plain) ? Number(plain) : NaN;
  });
  const value = a / b / (percent ? 100 : 1);
  if (!Number.isFinite(value)) throw new Error(`“${text}” is not a number. Write it like 0.25 or 1/4.`);
  return value;
}

const checked = (isGood, wanted) => (text) => {
  const value = number(text);
  if (!isGood(value)) throw new Error(`It must be ${wanted}, not ${text}.`);
  return value;
};

export const amount = checked((value) => value >= 0, "0 or more");
export const positive = checked((value) => value > 0, "more than 0");
export const chance = checked((value) => value >= 0 && value <= 1, "from 0 to 1");
export const whole = (least) =>
  checked((value) => Number.isInteger(value) && value >= least, `a whole number from ${least} up`);

export const list = (read) => (text) => {
  const parts = text.split(/[\s,;[\]]+/).filter(Boolean);
  return (parts.length ? parts : [text]).map(read);
};

/** In the model's unit, unless another is typed: 12 ms. */
export const time = (modelUnit) => (text) => {
  const [, digits, unit = modelUnit] = text.match(/^(.*?)\s*(ms|s|min|h)?$/is);
  const factor = constants.seconds[unit.toLowerCase()] / constants.seconds[modelUnit];
  return factor === 1 ? amount(digits) : Number((amount(digits) * factor).toPrecision(14));
};
