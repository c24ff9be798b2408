//! Primitives that Draco has compressed.

use draco_core::{DecodeLimits, DecoderBuffer, MeshDecoder, PointCloudDecoder};

use super::accessor::{Component, Elements};
use super::document::Document;
use super::json::{self, Int};
use crate::import::error::{Result, guarded, invalid};

/// About what the decoder holds for each point and for each face, beside the attributes.
const WORKING_BYTES: usize = 64;

/// Where a stream says whether it is a point cloud (0) or a mesh.
const GEOMETRY_TYPE: usize = 7;

pub(super) struct Decoded<'a> {
    mesh: draco_core::Mesh,
    extension: &'a json::Draco,
}

impl<'a> Decoded<'a> {
    pub fn of(document: &Document, primitive: &json::Primitive, extension: &'a json::Draco) -> Result<Self> {
        let bytes = document.buffers.view(extension.buffer_view)?.0;
        // The accessors, which the limits have judged, bound what the stream may claim. Some encoders leave the
        // count of vertices as it was before they split some, so the count of corners bounds that too.
        let count = |index: Option<&Int>| index.and_then(|i| document.root.accessors.get(i.0)).map_or(0, |a| a.count.0);
        let points = count(primitive.attributes.get("POSITION"));
        let corners = points.max(count(primitive.indices.as_ref()));
        document.job.spend(points.saturating_add(corners / 3), WORKING_BYTES)?;
        let limits = DecodeLimits::default()
            .with_max_points(corners as u64)
            .with_max_faces(corners as u64)
            .with_max_decoded_bytes((corners as u64 * 256).min(document.job.options.limits.decoded_bytes));
        guarded("Draco", || {
            let (mut mesh, mut buffer) = (draco_core::Mesh::new(), DecoderBuffer::new(bytes).with_limits(limits));
            let decoded = match bytes.get(GEOMETRY_TYPE) {
                Some(0) => PointCloudDecoder::new().decode(&mut buffer, &mut mesh),
                _ => MeshDecoder::new().decode(&mut buffer, &mut mesh),
            };
            decoded.map_err(|cause| invalid(format!("its Draco data is damaged ({cause})")))?;
            Ok(Self { mesh, extension })
        })
    }

    /// `None` for a point cloud.
    pub fn indices(&self) -> Option<Vec<u32>> {
        (self.mesh.num_faces() > 0).then(|| self.mesh.faces().as_flattened().iter().map(|point| point.0).collect())
    }

    /// `None` for an attribute that is stored outside the stream.
    pub fn attribute(&self, name: &str, accessor: Int, document: &Document) -> Result<Option<Elements<'static>>> {
        let Some(&Int(id)) = self.extension.attributes.get(name) else { return Ok(None) };
        let attribute = u32::try_from(id).ok().and_then(|id| self.mesh.attribute_by_unique_id(id));
        let attribute = attribute.ok_or_else(|| invalid(format!("its Draco data has no attribute {id}")))?;
        let accessor = accessor.of(&document.root.accessors, "accessor")?;
        let is_fraction = attribute.data_type().is_integral() && (accessor.normalized || name.starts_with("COLOR"));
        let unit = if is_fraction { Component::of(accessor.component_type)?.unit() } else { 1.0 };
        let (count, width) = (self.mesh.num_points(), usize::from(attribute.num_components()).max(1));
        document.job.spend(count, 4 * width)?;
        guarded("Draco", || Ok(Some(Elements::decoded(&attribute.read_f32s(count, width), width, unit))))
    }
}
