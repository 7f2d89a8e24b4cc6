export * from "../forms/numbers.js";
