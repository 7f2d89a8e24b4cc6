export { quietButton } from "../forms/controls.js";
