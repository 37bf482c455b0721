mod bounds;
mod closed_forms;
mod half_wave_dipole;
mod iec_maps;
mod random_scenes;
mod rough_fields;
mod support;
