#version 330 core

// The formula in synthplants.core.scene.Scene.

centroid in vec3 normal;
centroid in vec3 color;
centroid in vec3 shadow_at;
in vec3 to_eye;
in vec3 place;
in vec2 uv;

uniform sampler2D picture;
uniform sampler2D relief;
uniform sampler2D cutout;
uniform sampler2D moments;
uniform vec4 material;  // gloss, shininess, translucency, lit
uniform vec4 sides;  // the back tint, and the strength of the relief
uniform bool is_cut;
uniform vec3 lamp;
uniform vec3 halfway;
uniform vec3 direct;
uniform vec3 ambient;

out vec4 shown;

// As in raster/shading.py, which explains them.
const float LEAST_VARIANCE = 0.15;
const float SHADOW_BIAS = 0.2;
const float FAINT_TAIL = 0.1;
const float SKY_BASE = 0.75;
const float SKY_SLOPE = 0.25;
const float NEUTRAL_TEXEL = 128.0;
const float TEXELS_IN_PIXEL = 1.5;  // up to this, the full-size texture is used

// The level is chosen by the area that a pixel covers. OpenGL's choice, by its longer side, smears slanted leaves.
vec3 texel(sampler2D from) {
    vec2 at = uv * vec2(textureSize(from, 0));
    float area = abs(determinant(mat2(dFdx(at), dFdy(at))));
    return textureLod(from, uv, 0.5 * log2(max(area / TEXELS_IN_PIXEL, 1.0))).rgb * (255.0 / NEUTRAL_TEXEL);
}

// The way uphill on the relief, as a vector as long as the slope.
vec3 tilt() {
    vec2 right = dFdx(uv), down = dFdy(uv);
    vec3 along_u = dFdx(place) * down.y - dFdy(place) * right.y;
    vec3 along_v = dFdy(place) * right.x - dFdx(place) * down.x;
    vec2 slope = (texel(relief).rg - 1.0) * sides.w * sign(right.x * down.y - down.x * right.y);
    return along_u * inversesqrt(dot(along_u, along_u) + 1e-30) * slope.x
        + along_v * inversesqrt(dot(along_v, along_v) + 1e-30) * slope.y;
}

// The share of four places in the pixel that the cut-out leaves. As alpha, it sets how many samples are drawn.
float kept_share() {
    const vec2 PLACES[4] = vec2[](vec2(-0.125, -0.375), vec2(0.375, -0.125), vec2(-0.375, 0.125), vec2(0.125, 0.375));
    mat2 to_uv = mat2(dFdx(uv), dFdy(uv));
    float share = 0.0;
    for (int k = 0; k < 4; k++) share += 0.25 * step(0.5, textureLod(cutout, uv + to_uv * PLACES[k], 0.0).r);
    return share;
}

// Chebyshev's bound on the share of the lamp in view, less its faint tail.
float lamp_share() {
    vec2 edge = 0.5 - 0.5 / vec2(textureSize(moments, 0));
    vec2 seen = textureLod(moments, shadow_at.xy, 0.0).rg;
    float spread = max(seen.y - seen.x * seen.x, 0.0) + LEAST_VARIANCE;
    float below = max(seen.x - shadow_at.z - SHADOW_BIAS, 0.0);
    float share = max(spread / (spread + below * below) - FAINT_TAIL, 0.0) / (1.0 - FAINT_TAIL);
    return all(lessThan(abs(shadow_at.xy - 0.5), edge)) ? share : 1.0;
}

void main() {
    vec3 albedo = color * texel(picture);
    vec3 n = normal * inversesqrt(dot(normal, normal) + 1e-12);
    bool is_back = dot(n, to_eye) < 0.0;
    if (sides.w != 0.0) {
        n -= tilt();
        n *= inversesqrt(dot(n, n) + 1e-12);
    }
    if (is_back) {
        n = -n;
        albedo *= sides.rgb;
    }
    float facing = dot(n, lamp);
    vec3 lamplight = direct * lamp_share();
    vec3 diffuse = ambient * (SKY_BASE + SKY_SLOPE * n.z) + lamplight * max(facing, -material.z * facing);
    float highlight = max(1.0 - 0.25 * material.y * (1.0 - clamp(dot(n, halfway), 0.0, 1.0)), 0.0);
    highlight *= highlight;
    vec3 lit = albedo * albedo * diffuse + lamplight * material.x * highlight * highlight;
    shown = vec4(material.w > 0.0 ? sqrt(lit) : albedo, is_cut ? kept_share() : 1.0);
}
