mod closed_forms;
mod iec_maps;
mod random_scenes;
mod support;
