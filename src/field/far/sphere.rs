//! The directions at which a far field is known, and the share of the sphere that each stands for.

use std::fmt;

/// Angles this close are one. Radians with three decimals are each good to 0.03°. Our choice.
pub(super) const SAME_ANGLE_DEG: f64 = 0.06;

/// Of a unit vector's components. Our choice.
const SAME_AXIS: f64 = 1e-3;

type Vector = [f64; 3];

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

/// Not finite for a vector of no length.
fn unit(vector: Vector) -> Vector {
    let length = dot(vector, vector).sqrt();
    vector.map(|part| part / length)
}

/// The x, y and z of the frame that θ and φ are measured in, in the model's coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Axes([Vector; 3]);

impl Axes {
    pub const MODEL: Self = Self([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]);

    /// `None` unless the two are at right angles.
    pub fn from_x_and_y(x: Vector, y: Vector) -> Option<Self> {
        let x = unit(x);
        let y = unit(y);
        (dot(x, y).abs() < SAME_AXIS).then(|| Self([x, y, cross(x, y)]))
    }

    /// `None` unless the two are at right angles.
    pub fn from_z_and_x(z: Vector, x: Vector) -> Option<Self> {
        let is_square = dot(unit(z), unit(x)).abs() < SAME_AXIS;
        Self::from_x_and_y(x, cross(z, x)).filter(|_| is_square)
    }

    fn same_as(self, other: Self) -> bool {
        are_close(self.0.as_flattened(), other.0.as_flattened(), SAME_AXIS)
    }
}

fn are_close(a: &[f64], b: &[f64], tolerance: f64) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).abs() <= tolerance)
}

/// Every combination of some θ and some φ, each once. Directions are numbered with φ fastest.
#[derive(Clone, Debug)]
pub(crate) struct Sphere {
    /// From +z: rising, within 0 to 180.
    pub theta_deg: Vec<f64>,
    /// From +x towards +y: rising, from 0 and under 360.
    pub phi_deg: Vec<f64>,
    /// Per direction, its cell's solid angle over 4π. A cell reaches halfway to its neighbours.
    pub shares: Vec<f64>,
    axes: Axes,
}

impl Sphere {
    /// Neither list is empty.
    pub fn new(theta_deg: Vec<f64>, phi_deg: Vec<f64>, axes: Axes) -> Self {
        let mut sphere = Self { theta_deg, phi_deg, shares: Vec::new(), axes };
        let phi_edges = sphere.phi_edges_deg();
        for zone in sphere.theta_edges_deg().windows(2) {
            let zone_share = 0.5 * (zone[0].to_radians().cos() - zone[1].to_radians().cos());
            sphere.shares.extend(phi_edges.windows(2).map(|sector| zone_share * (sector[1] - sector[0]) / 360.0));
        }
        sphere
    }

    /// With both poles, and so many steps from one to the other.
    pub fn regular(steps: u16) -> Self {
        let angle_deg = |step: u16| 180.0 * f64::from(step) / f64::from(steps);
        Self::new((0..=steps).map(angle_deg).collect(), (0..2 * steps).map(angle_deg).collect(), Axes::MODEL)
    }

    /// The borders of the cells: one more than there are θ, from 0 to 180.
    pub fn theta_edges_deg(&self) -> Vec<f64> {
        let mut edges = vec![0.0];
        edges.extend(self.theta_deg.windows(2).map(|pair| pair[0].midpoint(pair[1])));
        edges.push(180.0);
        edges
    }

    /// The borders of the cells: one more than there are φ. The last is 360 more than the first, which may be negative.
    pub fn phi_edges_deg(&self) -> Vec<f64> {
        let last_deg = self.phi_deg[self.phi_deg.len() - 1];
        let seam_deg = self.phi_deg[0].midpoint(last_deg - 360.0);
        let mut edges = vec![seam_deg];
        edges.extend(self.phi_deg.windows(2).map(|pair| pair[0].midpoint(pair[1])));
        edges.push(seam_deg + 360.0);
        edges
    }

    pub fn len(&self) -> usize {
        self.shares.len()
    }

    /// The number of the direction at one of the θ and one of the φ.
    pub fn direction(&self, theta_line: usize, phi_line: usize) -> usize {
        theta_line * self.phi_deg.len() + phi_line
    }

    /// θ and φ.
    pub fn angles_deg(&self, direction: usize) -> [f64; 2] {
        [self.theta_deg[direction / self.phi_deg.len()], self.phi_deg[direction % self.phi_deg.len()]]
    }

    /// How far a vector of the model reaches along a direction's r̂, θ̂ and φ̂.
    pub fn components(&self, direction: usize, vector: Vector) -> [f64; 3] {
        let [theta_deg, phi_deg] = self.angles_deg(direction);
        let (sin_theta, cos_theta) = theta_deg.to_radians().sin_cos();
        let (sin_phi, cos_phi) = phi_deg.to_radians().sin_cos();
        let [x, y, z] = self.axes.0.map(|axis| dot(axis, vector));
        let outward = x * cos_phi + y * sin_phi;
        [outward * sin_theta + z * cos_theta, outward * cos_theta - z * sin_theta, y * cos_phi - x * sin_phi]
    }

    /// Over the sphere, of a value per direction.
    pub fn mean(&self, values: impl IntoIterator<Item = f64>) -> f64 {
        self.shares.iter().zip(values).map(|(share, value)| share * value).sum()
    }

    pub fn has_a_step_over(&self, widest_deg: f64) -> bool {
        let mut steps = self.theta_deg.windows(2).chain(self.phi_deg.windows(2));
        steps.any(|pair| pair[1] - pair[0] > widest_deg + SAME_ANGLE_DEG)
    }

    pub fn is_turned(&self) -> bool {
        !self.axes.same_as(Axes::MODEL)
    }

    pub fn same_as(&self, other: &Self) -> bool {
        are_close(&self.theta_deg, &other.theta_deg, SAME_ANGLE_DEG)
            && are_close(&self.phi_deg, &other.phi_deg, SAME_ANGLE_DEG)
            && self.axes.same_as(other.axes)
    }
}

impl fmt::Display for Sphere {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let extent = |lines: &[f64]| format!("{} from {}° to {}°", lines.len(), lines[0], lines[lines.len() - 1]);
        write!(f, "theta {}, phi {}", extent(&self.theta_deg), extent(&self.phi_deg))?;
        if self.is_turned() {
            // Adding zero turns −0 into 0.
            let [x, _, z] = self.axes.0.map(|axis| axis.map(|part| part + 0.0));
            write!(f, ", with x along {x:.3?} and z along {z:.3?}")?;
        }
        Ok(())
    }
}
